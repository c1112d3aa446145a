using System.Text.Json;
using HeadGateway.Service.Commands.Display;
using HeadGateway.Service.Commands.Health;
using HeadGateway.Service.Control;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace HeadGateway.Service.Commands.Watching;

/// <summary>Turns the daemon's live feed into frames for a terminal, or into lines for a pipe.</summary>
internal sealed class WatchView(string? subject, TimeZoneInfo zone)
{
    private const int MostEvents = 12;

    private readonly Queue<Paragraph> _events = new();

    /// <summary>A frame for each status, and null for an event, which the next frame will show.</summary>
    public IRenderable? Draw(JsonElement line, int screenRows)
    {
        if (line.Show("type") != LiveFeed.StatusType)
        {
            if (line.Show("type") != Pipeline.Minutes.MinuteRow.TypeName)
            {
                _events.Enqueue(EventLine.ToParagraph(line, zone, withDate: false));
            }

            if (_events.Count > MostEvents)
            {
                _events.Dequeue();
            }

            return null;
        }

        var now = new TextTable();
        string? lastName = null;
        Gauge[] gauges = [.. Gauge.In(line, subject)];
        foreach (Gauge gauge in gauges)
        {
            now.Add(gauge.Source == lastName ? "" : gauge.Source, gauge.Name, new Cell(gauge.Bar, Tone.Accent), gauge.Reading);
            lastName = gauge.Source;
        }

        var states = new TextTable();
        (string Name, string Label, string Readings)[] labels = [.. StatusTables.StatesOf(line, subject)];
        Array.ForEach(labels, state => states.Add(state.Name, StatusTables.LabelCell(state.Label), state.Readings));
        List<Finding> findings = FindingsIn(line);
        TextTable[] tables = [StatusTables.Sensors(line, subject), Finding.ToTable(findings), now, states];

        // The oldest events give way where the screen is short.
        const int FrameRows = 6;
        int room = screenRows - FrameRows - StatusTables.SensorsOf(line, subject).Count() - (2 * findings.Count)
            - gauges.Length - labels.Length;
        return new Rows(
        [
            .. tables.Where(table => !table.IsEmpty).Select(table => table.ToRenderable()),
            new Rule("Events (Ctrl+C ends)") { Justification = Justify.Left, Style = new Style(decoration: Decoration.Dim) },
            .. _events.TakeLast(Math.Max(1, room)),
        ]);
    }

    public IEnumerable<string> ToLines(JsonElement line)
    {
        if (line.Show("type") != LiveFeed.StatusType)
        {
            return [EventLine.Format(line, zone, withDate: false)];
        }

        IEnumerable<string> states = StatusTables.StatesOf(line, subject).Select(state => $"{state.Name} {state.Label}");
        IEnumerable<string> lines =
        [
            .. FindingsIn(line).Select(finding => $"{finding.Check}: {finding.Message}"),
            .. Gauge.In(line, subject).GroupBy(gauge => gauge.Source, gauge => $"{gauge.Name} {gauge.Reading.Trim()}")
                .Select(source => $"{source.Key}: {string.Join(", ", source)}"),
            .. states.Any() ? [string.Join(", ", states)] : Array.Empty<string>(),
        ];
        DateTimeOffset time = TimeZoneInfo.ConvertTime(line.Time()!.Value, zone);
        return lines.Select(text => Terminal.Harmless($"{time:HH:mm:ss}  {text}"));
    }

    private List<Finding> FindingsIn(JsonElement status) =>
    [
        .. HealthRules.OfSensors(status).Where(found => subject is null || found.Check.StartsWith($"{subject}/", StringComparison.Ordinal)),
    ];
}
