namespace HeadGateway.Pipeline.Head.Gestures;

internal enum Sensitivity
{
    Low,
    Medium,
    High,
}

/// <summary>What a gesture takes at one sensitivity.</summary>
/// <param name="SwingDeg">The smallest stroke of a nod or a shake.</param>
/// <param name="BriskDps">A stroke with this mean speed counts as one, and a slower one in proportion.</param>
/// <param name="NodStrokes">How many strokes make a nod, counted that way.</param>
/// <param name="TiltDeg">The smallest tilt to a side.</param>
internal sealed record GestureLimits(float SwingDeg, float BriskDps, float NodStrokes, float ShakeStrokes, float TiltDeg)
{
    private static readonly GestureLimits Low = new(5, 60, 3.5f, 3.5f, 18);
    private static readonly GestureLimits Medium = new(4, 50, 2.8f, 2.8f, 14);
    private static readonly GestureLimits High = new(3, 30, 1.9f, 2.4f, 10);

    public static GestureLimits Of(Sensitivity sensitivity) =>
        sensitivity switch { Sensitivity.Low => Low, Sensitivity.High => High, _ => Medium };
}
