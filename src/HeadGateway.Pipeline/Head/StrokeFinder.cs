using System.Numerics;

namespace HeadGateway.Pipeline.Head;

/// <summary>
/// A stretch in which the head kept turning one way about one axis. The vectors hold yaw, pitch and roll, so they also
/// tell what the other axes did meanwhile.
/// </summary>
/// <param name="Energy">The integral of each squared rate.</param>
internal readonly record struct Stroke(
    HeadAxis Axis, double StartS, double EndS, Vector3 ChangesDeg, Vector3 Energy, float PeakDps)
{
    public float ChangeDeg => ChangesDeg[(int)Axis];

    public float SizeDeg => Math.Abs(ChangeDeg);

    public double DurationS => EndS - StartS;

    public double MeanDps => SizeDeg / DurationS;

    /// <summary>The share of all the movement that was about the stroke's own axis.</summary>
    public float Purity => Energy[(int)Axis] / Vector3.Sum(Energy);

    /// <summary>No neck moves about one axis alone: a larger move drags up to 12° along, or 40% of its own size.</summary>
    public bool IsSideEffect =>
        ChangesDeg.WithElement((int)Axis, 0).Length() is var othersDeg
            && SizeDeg < Math.Min(othersDeg, Math.Max(12, 0.4f * othersDeg));
}

/// <summary>Cuts the rate about one axis into strokes, where it falls under a floor or changes sign.</summary>
internal sealed class StrokeFinder(HeadAxis axis)
{
    private Stroke _open;
    private int _sign;

    public void Reset() => _sign = 0;

    /// <summary>
    /// Takes the rates over the step that ends at <paramref name="timeS"/>, and returns a stroke that has ended.
    /// </summary>
    public Stroke? Add(double timeS, float stepS, Vector3 ratesDps, float floorDps)
    {
        float rateDps = ratesDps[(int)axis];
        int sign = rateDps > floorDps ? 1 : rateDps < -floorDps ? -1 : 0;
        Stroke? ended = null;
        if (sign != _sign)
        {
            ended = _sign != 0 && _open.DurationS > 0 ? _open : null;
            (_sign, _open) = (sign, new Stroke(axis, timeS - stepS, timeS, default, default, 0));
        }

        if (sign != 0)
        {
            _open = _open with
            {
                EndS = timeS,
                ChangesDeg = _open.ChangesDeg + (ratesDps * stepS),
                Energy = _open.Energy + (ratesDps * ratesDps * stepS),
                PeakDps = Math.Max(_open.PeakDps, Math.Abs(rateDps)),
            };
        }

        return ended;
    }
}
