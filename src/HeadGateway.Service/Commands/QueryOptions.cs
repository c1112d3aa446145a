using System.CommandLine;
using HeadGateway.Pipeline;
using HeadGateway.Service.Storage;

namespace HeadGateway.Service.Commands;

/// <summary>The options that pick stored events.</summary>
internal sealed class QueryOptions
{
    private readonly Option<string> _since = new("--since")
    {
        Description = "From this time: 2h, yesterday, a date, or RFC 3339",
        HelpName = "time",
    };
    private readonly Option<string> _until = new("--until")
    {
        Description = "Up to this time, which is left out",
        HelpName = "time",
    };
    private readonly Option<string[]> _types = new("--type")
    {
        Description = "A type such as head.gesture, or a family such as head; may be repeated",
    };
    private readonly Option<string[]> _subjects = new("--subject") { Description = "A subject's id; may be repeated" };

    public QueryOptions(Command command, bool takesTypes = true)
    {
        foreach (Option option in takesTypes ? [_since, _until, _types, _subjects] : new Option[] { _since, _until, _subjects })
        {
            command.Add(option);
        }
    }

    public EventQuery Read(ParseResult parsed, TimeZoneInfo zone)
    {
        DateTimeOffset? Time(Option<string> option) =>
            parsed.GetValue(option) is { } text ? TimeText.Parse(text, DateTimeOffset.UtcNow, zone) : null;
        string[] List(Option<string[]> option) =>
            [.. (parsed.GetValue(option) ?? [])
                .SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];

        (DateTimeOffset since, DateTimeOffset until) =
            (Time(_since) ?? DateTimeOffset.MinValue, Time(_until) ?? DateTimeOffset.MaxValue);
        if (since >= until)
        {
            throw new InputException("--until must be later than --since; a date stands for the start of its day");
        }

        return new EventQuery
        {
            Since = since,
            Until = until,
            Types = List(_types),
            Subjects = List(_subjects),
        };
    }
}
