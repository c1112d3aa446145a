using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Events;
using HeadGateway.Pipeline.Minutes;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Subjects;

/// <summary>The way in for one sensor's samples: finds gaps, turns them to the body frame, and feeds the analyses.</summary>
internal sealed class SensorInput(
    int index, SensorInfo sensor, (AnalysisFeed Feed, int Lane)[] feeds, PipelineHost host, MinuteTable minutes)
{
    /// <summary>Jitter in a file's times, or one lost packet, is not worth restarting every filter for.</summary>
    private readonly double _longestStepS = Math.Max(0.1, 4.5 / sensor.RateHz);

    private double _lastS = double.NaN;
    private GapCause? _openGap;

    /// <summary>The time of the newest sample that was taken.</summary>
    public double NewestS { get; private set; } = double.NegativeInfinity;

    public void Add(Sample sample)
    {
        if (!sample.IsFinite || sample.TimeS < NewestS)
        {
            OpenGap(GapCause.Invalid);
            Skip(sample.TimeS);
            return;
        }

        if (sample.TimeS - _lastS > _longestStepS)
        {
            OpenGap(GapCause.Missing);
        }

        minutes.AdvanceTo(sample.TimeS);
        if (_openGap is not null)
        {
            CloseGap(sample.TimeS);
        }
        else if (!double.IsNaN(_lastS))
        {
            minutes.Cover(index, sample.TimeS, sample.TimeS - _lastS, isWorn: true, isValid: true);
        }

        NewestS = _lastS = sample.TimeS;
        sample.AccelerationG = sensor.Mounting.ToBody(sample.AccelerationG);
        sample.AngularRateDps = sensor.Mounting.ToBody(sample.AngularRateDps);
        foreach ((AnalysisFeed feed, int lane) in feeds)
        {
            feed.Add(lane, sample, isWorn: true);
        }
    }

    public void OpenGap(GapCause cause)
    {
        if (_openGap is null && !double.IsNaN(_lastS))
        {
            _openGap = cause;
            Interrupt(Interruption.Gap, _lastS);
        }
    }

    /// <summary>The sensor is offline or at its end. That is an event of its own, so no gap is reported for it.</summary>
    public void Stop(Interruption cause, double subjectTimeS)
    {
        if (_openGap is not null)
        {
            CloseGap(Math.Max(_lastS, subjectTimeS));
        }

        Interrupt(cause, double.IsNaN(_lastS) ? subjectTimeS : _lastS);
        _lastS = double.NaN;
    }

    private void CloseGap(double timeS)
    {
        long lost = Math.Max(0, (long)Math.Round((timeS - _lastS) * sensor.RateHz) - 1);
        host.Emit(new SensorGap(new Timing(_lastS, timeS, timeS), _openGap!.Value, lost) { Sensor = sensor.Id });
        _openGap = null;
    }

    private void Skip(double timeS)
    {
        if (timeS > NewestS && double.IsFinite(timeS))
        {
            foreach ((AnalysisFeed feed, int lane) in feeds)
            {
                feed.Reach(lane, timeS);
            }
        }
    }

    private void Interrupt(Interruption cause, double timeS)
    {
        foreach ((AnalysisFeed feed, int lane) in feeds)
        {
            feed.Interrupt(lane, cause, timeS);
        }
    }
}
