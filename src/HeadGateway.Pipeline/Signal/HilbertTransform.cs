using System.Numerics;

namespace HeadGateway.Pipeline.Signal;

/// <summary>Turns a stream into its analytic signal, half the filter's length late.</summary>
internal sealed class HilbertTransform
{
    private readonly FirFilter _quadrature;
    private readonly History<float> _inPhase;

    /// <summary>The gain is within 1% of unity from 1.6 / <paramref name="lengthS"/> Hz to as far below half the rate.</summary>
    public HilbertTransform(double lengthS, double rateHz)
    {
        Delay = Math.Max(1, (int)(lengthS * rateHz / 2));
        _quadrature = new FirFilter(
        [
            .. Enumerable.Range(-Delay, (2 * Delay) + 1).Select(i =>
                i % 2 == 0 ? 0 : (float)(2 / (Math.PI * i) * (0.54 + (0.46 * Math.Cos(Math.PI * i / Delay))))),
        ]);
        _inPhase = new History<float>(Delay + 1);
        Reset();
    }

    /// <summary>In samples.</summary>
    public int Delay { get; }

    public void Reset()
    {
        _quadrature.Reset(0);
        _inPhase.Fill(0);
    }

    public Complex Next(float value)
    {
        _quadrature.Push(value);
        _inPhase.Add(value);
        return new Complex(_inPhase.Span[0], _quadrature.Output);
    }
}
