using System.Text;
using HeadGateway.Service.Collecting;

namespace HeadGateway.Service.Tests.Collecting;

/// <summary>Made-up events of a log.</summary>
internal static class Events
{
    public const string FileName = "test/2026-03-01.jsonl";

    public static string Json(long seq, string store = "one", string? id = null, string day = "2026-03-01") =>
        $$"""{"type":"subject.mark","label":"café","id":"{{id ?? $"run-{seq}"}}","time":"{{day}}T12:00:00.000Z","""
        + $"\"store_id\":\"{store}\",\"seq\":{seq}}}";

    public static LogEntry Entry(string json) => LogEntry.Parse("test", Encoding.UTF8.GetBytes(json));

    public static string[] Lines(int first, int last) => [.. Enumerable.Range(first, last - first + 1).Select(seq => Json(seq))];

    public static LogEntry[] Entries(int first, int last) => Array.ConvertAll(Lines(first, last), Entry);
}
