using System.Text.Json;

namespace HeadGateway.Service.Commands;

/// <summary>An event as one line for people: local time, subject, type, and what it says.</summary>
internal static class EventLine
{
    private static readonly HashSet<string> Common =
    [
        "type", "start_s", "end_s", "decided_s", "id", "time", "clock_synced", "gateway", "subject", "sensor", "method", "run_id", "store_id", "seq",
    ];

    public static string Format(string json, TimeZoneInfo zone, bool withDate)
    {
        using var document = JsonDocument.Parse(json);
        JsonElement fields = document.RootElement;
        DateTimeOffset time = TimeZoneInfo.ConvertTime(fields.GetProperty("time").GetDateTimeOffset(), zone);
        string when = withDate ? $"{time:yyyy-MM-dd HH:mm:ss}" : $"{time:HH:mm:ss}";
        return Terminal.Harmless($"{when}  {fields.Show("subject") ?? "-",-8}  {fields.Show("type"),-18}  {Describe(fields)}".TrimEnd());
    }

    /// <summary>A field as text, or null where it is absent or null.</summary>
    public static string? Show(this JsonElement fields, string name) =>
        fields.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null
            ? value.ValueKind == JsonValueKind.String ? value.GetString() : value.GetRawText()
            : null;

    /// <summary>The fields that are not null or zero, as <c>name=value</c>.</summary>
    public static string Pairs(JsonElement fields, IReadOnlySet<string> except) => string.Join(
        ' ',
        fields.EnumerateObject()
            .Where(field => !except.Contains(field.Name) && fields.Show(field.Name) is not (null or "0"))
            .Select(field => $"{field.Name}={fields.Show(field.Name)}"));

    private static string Describe(JsonElement fields) => fields.Show("type")!.Split('.', 2) switch
    {
        ["head", "motion"] => $"{fields.Show("axis") switch { "yaw" => "turned", "pitch" => "looked", _ => "leaned" }} {fields.Show("direction")}"
            + (fields.Show("change_deg") is null ? "" : $" by {Math.Abs(fields.GetProperty("change_deg").GetDouble()):0}°"),
        ["head", "gesture"] => fields.Show("gesture")!,
        ["wear", "changed"] => $"{fields.Show("sensor")}: {(fields.Show("worn") == "true" ? "worn" : "not worn")}",
        [_, "changed"] when fields.Show("previous") is { } previous => $"{fields.Show("label")} (was {previous})",
        ["sensor", "problem"] when fields.Show("active") == "false" => $"{fields.Show("sensor")}: no longer {fields.Show("problem")}",
        ["sensor", _] => $"{fields.Show("sensor")}: {fields.Show("message") ?? Pairs(fields, Common)}".TrimEnd(':', ' '),
        ["procedure", _] => fields.Show("message")!,
        _ => Pairs(fields, Common),
    };
}
