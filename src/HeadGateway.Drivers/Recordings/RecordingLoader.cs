using System.Numerics;
using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Evaluation;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Recordings;

/// <summary>Turns paths into recordings for an offline run. What the user says of a sensor goes before what a manifest says.</summary>
internal sealed record RecordingLoader(Placement AssumedPlacement)
{
    private const string Manifest = "manifest.csv";

    /// <summary>Any of <c>forward</c>, <c>up</c>, <c>side</c> and <c>placement</c>, as <c>key=value</c>.</summary>
    public IReadOnlyList<string> Wearing { get; init; } = [];

    /// <summary>The column prefixes to read from a file of several sensors. Empty reads all.</summary>
    public IReadOnlyList<string> Sensors { get; init; } = [];

    public Signals Ignored { get; init; }

    public Recording Load(string path) => Load(path, []);

    /// <summary>A recording with the labels that lie beside it, or all those of a data set.</summary>
    public IReadOnlyList<Recording> LoadLabelled(string path)
    {
        if (!Directory.Exists(path))
        {
            return [WithTruth(Load(path))];
        }

        using var table = new CsvTable(Path.Combine(path, Manifest), "file");
        List<Recording> recordings = [];
        string Cell(string column) => table.Cell(table.IndexOf(column)).ToString();
        while (table.MoveNext())
        {
            string[] wearing = ["forward", "up", "side", "placement"];
            wearing = [.. wearing.Where(key => Cell(key).Length > 0).Select(key => $"{key}={Cell(key)}")];
            try
            {
                recordings.Add(WithTruth(Load(Path.Combine(path, Cell("file")), wearing)) with
                {
                    Person = Cell("person"),
                    Session = Cell("session"),
                    DataSet = new DirectoryInfo(path).Name,
                });
            }
            catch (InputException error)
            {
                throw table.Fault(table.Line, error.Message);
            }
        }

        return recordings.Count > 0 ? recordings : throw new InputException($"{table.Path}: lists no recording");
    }

    private static Recording WithTruth(Recording recording)
    {
        string name = recording.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? recording.Name[..^3] : recording.Name;
        string upPath = Path.ChangeExtension(name, ".up.csv");
        return recording with
        {
            Labels = ReadLabels(Path.ChangeExtension(name, ".labels.csv")),
            ReferenceUp = File.Exists(upPath) ? ReadReferenceUp(upPath) : [],
        };
    }

    private static List<LabelSpan> ReadLabels(string path)
    {
        using var table = new CsvTable(path, "start_s");
        (int start, int end, int label) = (table.Require("start_s"), table.Require("end_s"), table.Require("label"));
        double? Optional(string column) => table.Number(table.IndexOf(column)) is var value && double.IsFinite(value) ? value : null;
        List<LabelSpan> spans = [];
        while (table.MoveNext())
        {
            var span = new LabelSpan(
                table.Number(start), table.Number(end), table.Cell(label).ToString().ToLowerInvariant(),
                Optional("change_deg"), Optional("tilt_deg"));
            spans.Add(span.EndS >= span.StartS && span.Label.Length > 0
                ? span
                : throw table.Fault(table.Line, "needs a start, an end that is not before it, and a label"));
        }

        return spans;
    }

    private static List<(double, Vector3)> ReadReferenceUp(string path)
    {
        using var table = new CsvTable(path, "time_s");
        (int time, int x, int y, int z) = (table.Require("time_s"), table.Require("up_x"), table.Require("up_y"), table.Require("up_z"));
        List<(double, Vector3)> reference = [];
        while (table.MoveNext())
        {
            reference.Add((table.Number(time), new Vector3((float)table.Number(x), (float)table.Number(y), (float)table.Number(z))));
        }

        return reference;
    }

    private Recording Load(string path, string[] listedWearing)
    {
        var wearing = Settings.From([.. listedWearing, .. Wearing]);
        var mounting = Mounting.Read(wearing);
        Placement placement = wearing.Choice("placement", AssumedPlacement);
        wearing.Check();

        var file = new RecordingFile(path);
        SensorColumns[] chosen = Choose(file);
        SensorInfo[] sensors = Array.ConvertAll(chosen, columns => new SensorInfo(
            columns.Prefix,
            new SampleFormat(columns.Signals & ~Ignored, file.RateHz),
            Names.Parse<Placement>(columns.Prefix) ?? placement,
            mounting));
        return new Recording(path, sensors, receive =>
        {
            foreach ((int sensor, Sample sample) in file.Read(chosen, ~Ignored))
            {
                receive(sensor, new ReadOnlySpan<Sample>(in sample));
            }
        });
    }

    private SensorColumns[] Choose(RecordingFile file) => Sensors.Count == 0 || file.Sensors is [{ Prefix: "" }]
        ? [.. file.Sensors]
        :
        [
            .. Sensors.Distinct().Select(wanted => file.Sensors.FirstOrDefault(sensor => sensor.Prefix == wanted)
                ?? throw new InputException(
                    $"{file.Path}: has no sensor '{wanted}'; {Names.Suggest(wanted, [.. file.Sensors.Select(s => s.Prefix)])}")),
        ];
}
