using System.Numerics;
using System.Runtime.CompilerServices;

namespace HeadGateway.Pipeline.Signal;

/// <summary>
/// Learns what a gyroscope reads at rest. A wearer never rests fully, so each calm second counts for more the calmer
/// it was: a Kalman filter on the seconds' means.
/// </summary>
internal sealed class GyroscopeBias(double rateHz)
{
    private const double WindowS = 1;
    private const float CalmSpreadDps = 2.5f;
    private const float CalmSpreadG = 0.03f;

    /// <summary>A steady reading above this is a rotation, on any chip.</summary>
    private const float LargestBiasDps = 10;

    /// <summary>Temperature moves a bias by about 0.1°/s in a few minutes.</summary>
    private const float WanderDps2PerS = 0.1f * 0.1f / 200;

    private readonly int _window = (int)Math.Ceiling(WindowS * rateHz);
    private VectorMoments _rateDps;
    private VectorMoments _accelerationG;
    private float _varianceDps2 = LargestBiasDps * LargestBiasDps;

    public Vector3 Dps { get; private set; }

    /// <summary>Drops the unfinished second. The bias belongs to the chip, and is kept.</summary>
    public void Interrupt() => (_rateDps, _accelerationG) = (default, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector3 accelerationG, Vector3 rateDps)
    {
        _rateDps.Add(rateDps);
        _accelerationG.Add(accelerationG);
        if (_rateDps.Count >= _window)
        {
            CloseWindow();
        }
    }

    private void CloseWindow()
    {
        _varianceDps2 += WanderDps2PerS * (float)WindowS;
        if (_rateDps.Spread < CalmSpreadDps && _accelerationG.Spread < CalmSpreadG && _rateDps.Mean.Length() < LargestBiasDps)
        {
            // A mean far from the bias so far is more likely a slow turn than news.
            Vector3 surpriseDps = _rateDps.Mean - Dps;
            float doubtDps2 = (_rateDps.Spread * _rateDps.Spread / 4) + Math.Min(surpriseDps.LengthSquared(), 4);
            float gain = _varianceDps2 / (_varianceDps2 + doubtDps2);
            Dps += gain * surpriseDps;
            _varianceDps2 *= 1 - gain;
        }

        Interrupt();
    }
}
