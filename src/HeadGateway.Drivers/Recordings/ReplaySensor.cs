using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Recordings;

/// <summary>Plays a recording as if it were a sensor.</summary>
internal sealed class ReplaySensor : PacedSensor
{
    private readonly (RecordingFile File, SensorColumns Columns)? _source;

    public ReplaySensor(Settings settings, DriverContext context) : base(settings)
    {
        string path = settings.RequiredText("file", "the recording to play");
        try
        {
            if (path.Length > 0)
            {
                var file = new RecordingFile(Path.Combine(context.BaseFolder, path));
                _source = (file, Pick(file, context.Placement));
                Format = new SampleFormat(_source.Value.Columns.Signals, file.RateHz);
            }
        }
        catch (InputException error)
        {
            settings.Problem("file", error.Message);
        }
    }

    public override SampleFormat Format { get; } = new(Signals.None, 1);

    protected override IEnumerable<Sample> ReadSamples()
    {
        (RecordingFile file, SensorColumns columns) = _source!.Value;
        double shiftS = -file.StartS;
        do
        {
            double newestS = 0;
            foreach ((_, Sample read) in file.Read([columns], columns.Signals))
            {
                Sample sample = read with { TimeS = read.TimeS + shiftS };
                newestS = sample.TimeS > newestS ? sample.TimeS : newestS;
                yield return sample;
            }

            shiftS = newestS + (1 / file.RateHz) - file.StartS;
        }
        while (Loops);
    }

    private static SensorColumns Pick(RecordingFile file, Placement placement) =>
        file.Sensors.FirstOrDefault(sensor => file.Sensors.Count == 1 || sensor.Prefix == Names.Of(placement))
        ?? throw new InputException(
            $"{file.Path} holds several sensors; set 'placement' to one of: {string.Join(", ", file.Sensors.Select(s => s.Prefix))}");
}
