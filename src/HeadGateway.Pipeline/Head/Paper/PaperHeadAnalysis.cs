using System.Numerics;
using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Events;
using HeadGateway.Pipeline.Samples;
using HeadGateway.Pipeline.Signal;

namespace HeadGateway.Pipeline.Head.Paper;

/// <summary>Head motion from one accelerometer, after Morimoto et al.: levels and smooths samples for the segmenter.</summary>
internal sealed class PaperHeadAnalysis : Analysis
{
    private const double FilterLengthS = 0.5;

    /// <summary>The smoothed signal is read at about this rate, which is ten times its bandwidth.</summary>
    private const double WorkingRateHz = 100;

    private readonly AnalysisContext _context;
    private readonly StartingPose _start;
    private readonly FirFilter[] _filters;
    private readonly History<double> _timesS;
    private readonly PaperSegmenter _segmenter;
    private readonly int _stride;
    private readonly int _frameStride;
    private long _count;

    public PaperHeadAnalysis(AnalysisContext context, PaperSettings settings)
    {
        SensorInfo sensor = context.Sensors[0];
        float[] taps = FirFilter.LowPass(Math.Min(settings.CutoffHz, 0.4 * sensor.RateHz), FilterLengthS, sensor.RateHz);
        _context = context;
        _start = new StartingPose(sensor.RateHz, context.Options.ZeroesAtStart);
        _filters = [new(taps), new(taps), new(taps)];
        _timesS = new History<double>(_filters[0].Delay + 1);
        _stride = Math.Max(1, (int)((sensor.RateHz / WorkingRateHz) + 0.01));
        _frameStride = _stride * Math.Max(1, (int)(HeadFrame.LongestIntervalS * sensor.RateHz / _stride));
        _segmenter = new PaperSegmenter(settings, sensor.RateHz / _stride, sensor.Mounting.Side, Report);
    }

    public override Declaration Declaration { get; } = new() { Counters = ["motions"] };

    public override void Add(int sensor, in Sample sample)
    {
        _start.Observe(sample.AccelerationG);
        for (int axis = 0; axis < 3; axis++)
        {
            if (_timesS.Count == 0)
            {
                _filters[axis].Reset(sample.AccelerationG[axis]);
            }

            _filters[axis].Push(sample.AccelerationG[axis]);
        }

        _timesS.Add(sample.TimeS);
        if (!_timesS.IsFull || _count++ % _stride != 0)
        {
            return;
        }

        double timeS = _timesS.Span[0];
        Vector3 smoothMg = _start.ToLevelMg(new Vector3(_filters[0].Output, _filters[1].Output, _filters[2].Output));
        _segmenter.Add(timeS, smoothMg, sample.TimeS);
        if (_context.Options.WantsFrames && (_count - 1) % _frameStride == 0)
        {
            _context.Emit(new HeadFrame(new Timing(timeS, timeS, sample.TimeS), null, Tilt.Of(smoothMg)));
        }
    }

    public override void Interrupt(int sensor, Interruption cause, double timeS)
    {
        _timesS.Clear();
        _count = 0;
        _segmenter.Reset();
    }

    private void Report(HeadMotion motion)
    {
        _context.Count("motions", motion.Timing.EndS);
        _context.Emit(motion);
    }
}
