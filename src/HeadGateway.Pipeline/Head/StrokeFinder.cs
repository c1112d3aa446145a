using System.Numerics;
using System.Runtime.CompilerServices;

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
    private double _startS, _endS;
    private Vector4 _changesDeg, _energy;
    private float _peakDps;
    private int _sign;

    /// <summary>Valid when <see cref="Add"/> has just returned true.</summary>
    public Stroke Ended { get; private set; }

    public void Reset() => _sign = 0;

    /// <summary>Takes the rates over the step that ends at <paramref name="timeS"/>. True if a stroke has ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(double timeS, float stepS, Vector3 ratesDps, float floorDps)
    {
        float rateDps = axis == HeadAxis.Yaw ? ratesDps.X : axis == HeadAxis.Pitch ? ratesDps.Y : ratesDps.Z;
        int sign = rateDps > floorDps ? 1 : rateDps < -floorDps ? -1 : 0;
        bool hasEnded = sign != _sign && Turn(sign, timeS - stepS);
        if (sign != 0)
        {
            Vector4 stepDeg = ratesDps.AsVector4() * stepS;
            _changesDeg += stepDeg;
            _energy += stepDeg * ratesDps.AsVector4();
            (_endS, _peakDps) = (timeS, float.MaxNative(_peakDps, Math.Abs(rateDps)));
        }

        return hasEnded;
    }

    private bool Turn(int sign, double timeS)
    {
        bool hasEnded = _sign != 0 && _endS > _startS;
        Ended = new Stroke(axis, _startS, _endS, _changesDeg.AsVector3(), _energy.AsVector3(), _peakDps);
        (_sign, _startS, _changesDeg, _energy, _peakDps) = (sign, timeS, default, default, 0);
        return hasEnded;
    }
}
