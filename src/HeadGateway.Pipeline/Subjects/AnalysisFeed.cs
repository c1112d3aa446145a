using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Subjects;

/// <summary>
/// Hands one analysis the samples of its sensors in time order. Each analysis has its own, so that a slow sensor
/// on the back never delays a gesture.
/// </summary>
internal sealed class AnalysisFeed(AnalysisContext context)
{
    /// <summary>How far the other sensors may run ahead before the analysis goes on without a late one.</summary>
    public const double LongestWaitS = 1.5;

    private readonly Lane[] _lanes = [.. context.Sensors.Select(_ => new Lane())];
    private double _newestS = double.NegativeInfinity;

    public AnalysisContext Context => context;

    public Analysis Analysis { get; } = context.Start();

    public void Add(int sensor, in Sample sample, bool isWorn)
    {
        if (_lanes.Length == 1)
        {
            Deliver(sensor, sample, isWorn);
        }
        else
        {
            _lanes[sensor].Waiting.Enqueue(new Item(sample, isWorn, null));
            Reach(sensor, sample.TimeS);
        }
    }

    public void Interrupt(int sensor, Interruption cause, double timeS)
    {
        _lanes[sensor].Waiting.Enqueue(new Item(new Sample { TimeS = timeS }, false, cause));
        if (cause is Interruption.Silent or Interruption.Ended)
        {
            _lanes[sensor].ReachedS = double.PositiveInfinity;
        }

        Release();
    }

    /// <summary>Notes that the sensor has nothing more to deliver up to <paramref name="timeS"/>.</summary>
    public void Reach(int sensor, double timeS)
    {
        _lanes[sensor].ReachedS = timeS;
        _newestS = Math.Max(_newestS, timeS);
        Release();
    }

    private void Release()
    {
        while (true)
        {
            (int earliest, double earliestS, double awaitedS) = (-1, double.PositiveInfinity, double.PositiveInfinity);
            for (int i = 0; i < _lanes.Length; i++)
            {
                if (_lanes[i].Waiting.Count == 0)
                {
                    awaitedS = Math.Min(awaitedS, _lanes[i].ReachedS);
                }
                else if (_lanes[i].Waiting.Peek().Sample.TimeS is var timeS && timeS < earliestS)
                {
                    (earliest, earliestS) = (i, timeS);
                }
            }

            if (earliest < 0 || (awaitedS <= earliestS && _newestS - earliestS <= LongestWaitS))
            {
                return;
            }

            Item item = _lanes[earliest].Waiting.Dequeue();
            if (item.Interruption is { } cause)
            {
                Analysis.Interrupt(earliest, cause, earliestS);
            }
            else
            {
                Deliver(earliest, item.Sample, item.IsWorn);
            }
        }
    }

    private void Deliver(int sensor, in Sample sample, bool isWorn)
    {
        if (isWorn)
        {
            Analysis.Add(sensor, sample);
        }
        else
        {
            Analysis.AddUnworn(sensor, sample);
        }
    }

    private readonly record struct Item(Sample Sample, bool IsWorn, Interruption? Interruption);

    private sealed class Lane
    {
        public Queue<Item> Waiting { get; } = new();

        public double ReachedS { get; set; } = double.NegativeInfinity;
    }
}
