using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Recordings;

/// <summary>A CSV recording. Opening it reads its first rows, for its sensors and rate; samples are streamed.</summary>
internal sealed class RecordingFile
{
    private const string TimeColumn = "time_s";
    private const int RowsForRate = 512;

    public RecordingFile(string path)
    {
        Path = path;
        using var table = new CsvTable(path, TimeColumn);
        Sensors = SensorColumns.FindAll(table);
        int timeColumn = table.Require(TimeColumn);
        List<double> timesS = [];
        while (timesS.Count < RowsForRate && table.MoveNext())
        {
            if (table.Number(timeColumn) is var timeS && double.IsFinite(timeS))
            {
                timesS.Add(timeS);
            }
        }

        RateHz = EstimateRateHz(timesS);
        StartS = timesS[0];
    }

    public string Path { get; }

    public IReadOnlyList<SensorColumns> Sensors { get; }

    public double RateHz { get; }

    public double StartS { get; }

    /// <summary>Row by row, the samples of some of <see cref="Sensors"/>, each with its index in <paramref name="sensors"/>.</summary>
    public IEnumerable<(int Sensor, Sample Sample)> Read(SensorColumns[] sensors, Signals wanted)
    {
        using var table = new CsvTable(Path, TimeColumn);
        int timeColumn = table.Require(TimeColumn);
        while (table.MoveNext())
        {
            double timeS = table.Number(timeColumn);
            for (int i = 0; i < sensors.Length; i++)
            {
                yield return (i, sensors[i].Read(table, timeS, wanted));
            }
        }
    }

    /// <summary>The mean step, which undoes rounding and jitter in the times, over the steps that are no gaps.</summary>
    private double EstimateRateHz(List<double> timesS)
    {
        double[] stepsS = [.. timesS.Zip(timesS.Skip(1), (from, to) => to - from).Where(step => step >= 0)];
        double[] forwardS = [.. stepsS.Where(step => step > 0).Order()];
        if (forwardS.Length == 0)
        {
            throw new InputException(timesS.Count < 2 ? $"{Path}: has fewer than two samples" : $"{Path}: {TimeColumn} does not advance");
        }

        double longestS = 3 * forwardS[forwardS.Length * 9 / 10];
        double rateHz = 1 / stepsS.Where(step => step <= longestS).Average();
        if (rateHz > 20_000)
        {
            throw new InputException($"{Path}: {TimeColumn} gives a rate of {rateHz:0} Hz; it must be in seconds");
        }

        // Rounded times must not turn 100 Hz into 100.003 Hz.
        return Math.Abs((Math.Round(rateHz) / rateHz) - 1) < 0.0005 ? Math.Round(rateHz) : rateHz;
    }
}
