namespace HeadGateway.Pipeline.Samples;

internal static class Gravity
{
    /// <summary>The size of 1 g.</summary>
    public const double StandardMps2 = 9.80665;
}
