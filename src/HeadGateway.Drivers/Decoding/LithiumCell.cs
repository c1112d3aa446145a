using MathNet.Numerics.Interpolation;

namespace HeadGateway.Drivers.Decoding;

/// <summary>The charge of a cell that reports only its voltage, by WitMotion's curve.</summary>
internal static class LithiumCell
{
    private static readonly LinearSpline Curve = LinearSpline.InterpolateSorted(
        [3.40, 3.50, 3.68, 3.70, 3.73, 3.77, 3.79, 3.82, 3.87, 3.93, 3.96, 3.99],
        [0, 5, 10, 15, 20, 30, 40, 50, 60, 75, 90, 100]);

    /// <summary>Null for a voltage that no running device has, such as the zero that some send while busy.</summary>
    public static float? Percent(double volts) =>
        volts is > 2.5 and < 5.5 ? (float)Math.Round(Math.Clamp(Curve.Interpolate(volts), 0, 100)) : null;
}
