using System.Globalization;
using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Service.Commands;

/// <summary>A time as people type it: <c>2h</c> (ago), <c>yesterday</c>, a date, or RFC 3339.</summary>
internal static class TimeText
{
    private static readonly string[] Forms =
        ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ssK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    /// <summary>A day stands for its start, and a time without an offset is in <paramref name="zone"/>.</summary>
    public static DateTimeOffset Parse(string text, DateTimeOffset now, TimeZoneInfo zone)
    {
        DateTime today = TimeZoneInfo.ConvertTime(now, zone).Date;
        DateTimeOffset Local(DateTime time) => new(time, zone.GetUtcOffset(time));

        string plain = text.Trim().ToUpperInvariant().Replace(' ', 'T');
        return plain switch
        {
            "NOW" => now,
            "TODAY" => Local(today),
            "YESTERDAY" => Local(today.AddDays(-1)),
            [.., >= 'A'] when Quantities.Seconds(text) is >= 0 and < 5e10 and var agoS => now.AddSeconds(-agoS),
            _ when DateTime.TryParseExact(
                    plain, Forms, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime time)
                && time.Year is > 1 and < 9999 => time.Kind == DateTimeKind.Utc ? new DateTimeOffset(time) : Local(time),
            _ => throw new InputException(
                $"'{text}' is not a time; use a form such as 2h, yesterday, 2026-03-01 or 2026-03-01T14:30:00Z"),
        };
    }
}
