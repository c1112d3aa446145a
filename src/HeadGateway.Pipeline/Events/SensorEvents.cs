namespace HeadGateway.Pipeline.Events;

internal enum GapCause
{
    /// <summary>The device or the file skipped samples.</summary>
    Missing,

    /// <summary>Samples held NaN or empty cells, or their time ran backwards.</summary>
    Invalid,

    /// <summary>The analyses fell behind, and the oldest samples were dropped.</summary>
    Overload,
}

/// <summary>A stretch without usable samples. No analysis works across it.</summary>
internal sealed record SensorGap(Timing Timing, GapCause Cause, long LostSamples) : GatewayEvent("sensor.gap", Timing)
{
    public override void WriteFields(FieldWriter fields)
    {
        fields.Name("cause", Cause);
        fields.Integer("lost_samples", LostSamples);
    }
}

/// <summary>A signal has become unfit for analysis, or fit again. The message names the likely fix.</summary>
internal sealed record SensorProblem(Timing Timing, string Problem, bool Active, string Message)
    : GatewayEvent("sensor.problem", Timing)
{
    public override void WriteFields(FieldWriter fields)
    {
        fields.Text("problem", Problem);
        fields.Flag("active", Active);
        fields.Text("message", Message);
    }
}
