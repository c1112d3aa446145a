using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Recordings;

/// <summary>
/// The values of a <see cref="Sample"/> as one row, and the columns of the product's own CSV form that hold them.
/// </summary>
internal static class Channels
{
    public const string TimeColumn = "time_s";

    /// <summary>In the order of the sample's fields.</summary>
    public static readonly (string Column, Signals Signal)[] All =
    [
        ("ax_g", Signals.Acceleration), ("ay_g", Signals.Acceleration), ("az_g", Signals.Acceleration),
        ("gx_dps", Signals.AngularRate), ("gy_dps", Signals.AngularRate), ("gz_dps", Signals.AngularRate),
        ("emg_uv", Signals.Emg),
        ("hr_bpm", Signals.HeartRate), ("rr_ms", Signals.HeartRate),
        ("x_cm", Signals.Position), ("y_cm", Signals.Position), ("z_cm", Signals.Position),
        ("yaw_deg", Signals.Angles), ("pitch_deg", Signals.Angles), ("roll_deg", Signals.Angles),
    ];

    private const int Count = 15;

    public static int[] Of(Signals signals) =>
        [.. Enumerable.Range(0, Count).Where(channel => signals.HasFlag(All[channel].Signal))];

    public static Span<float> Values(ref Sample sample) => MemoryMarshal.CreateSpan(ref sample.AccelerationG.X, Count);

    public static float Value(in Sample sample, int channel) => Values(ref Unsafe.AsRef(in sample))[channel];
}
