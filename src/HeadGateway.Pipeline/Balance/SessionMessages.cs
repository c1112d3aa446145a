namespace HeadGateway.Pipeline.Balance;

/// <summary>What the wearer is told before and after a session.</summary>
internal static class SessionMessages
{
    public static string Prompt(SessionKind kind) => kind == SessionKind.Noise
        ? "Lay the sensor on a firm desk now, and leave both untouched."
        : "Stand still, with your feet shoulder-width apart, your arms loose and your eyes on a mark 2 m away.";

    public static string Failure(SessionQuality quality) => quality switch
    {
        SessionQuality.Moved => "Movement spoilt the session. Try again, and keep still until it ends.",
        SessionQuality.NotWorn => "The sensor was not worn throughout the session.",
        SessionQuality.Short => "The session was too short.",
        _ => "The sensor's samples stopped before the session was over.",
    };

    public static string Result(BalanceSession stand) => stand switch
    {
        { Recovery: { } curve } =>
            $"The recovery curve settles at {curve.A:0} with a time constant of {1 / curve.C:0} s (R² {curve.RSquared:0.00}).",
        { Comparison.DeviationPercent: not double.NaN and var percent } =>
            $"The score is {stand.Score:0}, {percent:+0;-0;0}% from your baseline.",
        _ => $"The score is {stand.Score:0}. A baseline needs more sessions at rest.",
    };
}
