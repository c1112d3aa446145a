using System.Numerics;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Service.Subjects;

/// <summary>A glance at a sensor's raw signal, for fitting it: its newest sample, and how far the EMG swings.</summary>
internal sealed class SignalLevels
{
    private const double WindowS = 0.25;

    private readonly Lock _lock = new();
    private Sample _newest;
    private (double StartS, float LowUv, float HighUv) _window = (double.NegativeInfinity, 0, 0);
    private float _emgSwingUv;

    /// <summary>The vectors are in the sensor's own axes. The swing is from peak to peak.</summary>
    public (Vector3 AccelerationG, Vector3 AngularRateDps, float EmgSwingUv, float HeartRateBpm) Read()
    {
        lock (_lock)
        {
            return (_newest.AccelerationG, _newest.AngularRateDps, _emgSwingUv, _newest.HeartRateBpm);
        }
    }

    public void Add(ReadOnlySpan<Sample> samples)
    {
        lock (_lock)
        {
            _newest = samples[^1];
            foreach (ref readonly Sample sample in samples)
            {
                if (sample.TimeS - _window.StartS > WindowS)
                {
                    _emgSwingUv = _window.HighUv - _window.LowUv;
                    _window = (sample.TimeS, sample.EmgUv, sample.EmgUv);
                }

                _window = (_window.StartS, Math.Min(_window.LowUv, sample.EmgUv), Math.Max(_window.HighUv, sample.EmgUv));
            }
        }
    }
}
