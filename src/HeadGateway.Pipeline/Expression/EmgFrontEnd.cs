using System.Numerics;
using HeadGateway.Pipeline.Samples;
using HeadGateway.Pipeline.Signal;

namespace HeadGateway.Pipeline.Expression;

/// <summary>From raw EMG to blocks: band-pass, a notch at each harmonic of the mains, and the Hilbert transform.</summary>
internal sealed class EmgFrontEnd
{
    private const double HilbertLengthS = 0.1;

    /// <summary>Wide enough for a wandering grid and a lost sample, and to stop ringing within 0.3 s.</summary>
    private const double NotchWidthHz = 6;

    /// <summary>Higher harmonics are weak, and each costs time on every sample.</summary>
    private const double HighestNotchHz = 500;

    /// <summary>The two sections of a fourth-order Butterworth filter.</summary>
    private static readonly double[] Qualities = [0.5411961, 1.3065630];

    private readonly Biquad[] _band;
    private readonly Biquad[] _notches;
    private readonly HilbertTransform _hilbert;
    private readonly int _blockLength;
    private readonly float _railUv;
    private EmgBlock _block;
    private Complex _last;
    private float _lastUv = float.NaN;

    public EmgFrontEnd(SampleFormat format, int mainsHz, ExpressionSettings settings)
    {
        double rateHz = format.RateHz;
        double highHz = Math.Min(settings.HighHz, 0.45 * rateHz);
        int harmonics = (int)(Math.Min(HighestNotchHz, Math.Min(1.1 * highHz, 0.49 * rateHz)) / mainsHz);
        _band =
        [
            .. Qualities.Select(quality => Biquad.HighPass(settings.LowHz, rateHz, quality)),
            .. Qualities.Select(quality => Biquad.LowPass(highHz, rateHz, quality)),
        ];
        _notches = [.. Enumerable.Range(1, harmonics).Select(harmonic => Notch(harmonic * mainsHz, rateHz))];
        _hilbert = new HilbertTransform(HilbertLengthS, rateHz);
        _blockLength = (int)Math.Round(EmgBlock.LengthS * rateHz);
        _railUv = 0.98f * (format.EmgRangeUv ?? float.PositiveInfinity);
        DelayS = _hilbert.Delay / rateHz;
    }

    /// <summary>How far the analytic signal lags the samples.</summary>
    public double DelayS { get; }

    /// <summary>Valid when <see cref="Add"/> has just returned true.</summary>
    public EmgBlock Block => _block;

    public void Reset() => _lastUv = float.NaN;

    /// <summary>Returns whether the sample completes a block.</summary>
    public bool Add(float uv)
    {
        if (float.IsNaN(_lastUv))
        {
            Restart(uv);
        }

        if (_block.Count == _blockLength || _block.Count == 0)
        {
            _block = new EmgBlock { LowestUv = uv, HighestUv = uv };
        }

        AddRaw(uv);
        double band = Filter(_band, uv);
        double muscle = Filter(_notches, band);
        _block.PeakPower = Math.Max(_block.PeakPower, muscle * muscle);
        _block.MusclePower += muscle * muscle;
        _block.HumPower += (band - muscle) * (band - muscle);
        AddAnalytic(_hilbert.Next((float)muscle));
        return ++_block.Count == _blockLength;
    }

    /// <summary>The bilinear transform narrows a notch towards half the rate, so its quality makes up for that.</summary>
    private static Biquad Notch(double hz, double rateHz) =>
        Biquad.Notch(hz, rateHz, double.SinPi(2 * hz / rateHz) / (2 * double.TanPi(NotchWidthHz / rateHz)));

    private static double Filter(Span<Biquad> sections, double value)
    {
        foreach (ref Biquad section in sections)
        {
            value = section.Next(value);
        }

        return value;
    }

    private void Restart(double uv)
    {
        foreach (ref Biquad section in _band.AsSpan())
        {
            uv = section.Reset(uv);
        }

        foreach (ref Biquad notch in _notches.AsSpan())
        {
            notch.Reset(0);
        }

        _hilbert.Reset();
        (_block, _last) = (default, default);
    }

    private void AddRaw(float uv)
    {
        _block.LowestUv = Math.Min(_block.LowestUv, uv);
        _block.HighestUv = Math.Max(_block.HighestUv, uv);
        if (Math.Abs(uv) >= _railUv || (uv == _lastUv && (uv == _block.LowestUv || uv == _block.HighestUv)))
        {
            _block.Clipped++;
        }

        double changeUv = float.IsNaN(_lastUv) ? 0 : uv - _lastUv;
        _block.ChangePower += changeUv * changeUv;
        _block.PeakChangePower = Math.Max(_block.PeakChangePower, changeUv * changeUv);
        _lastUv = uv;
    }

    private void AddAnalytic(Complex point)
    {
        Complex rotation = point * Complex.Conjugate(_last);
        double squared = (point.Real * point.Real) + (point.Imaginary * point.Imaginary);
        _block.AmplitudeUv += Math.Sqrt(squared);
        _block.SquaredAmplitude += squared;
        _block.PhaseStepRad += MathF.Atan2(MathF.Abs((float)rotation.Imaginary), (float)rotation.Real);
        _block.Rotation += rotation;
        _block.ZeroCrossings += point.Real < 0 != _last.Real < 0 ? 1 : 0;
        _last = point;
    }
}
