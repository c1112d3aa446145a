using System.Globalization;

namespace HeadGateway.Pipeline.Configuration;

/// <summary>Numbers with a unit, as people write them: <c>5s</c>, <c>1.5 h</c>, <c>2GB</c>.</summary>
internal static class Quantities
{
    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;

    /// <summary>A bare number is seconds.</summary>
    public static double? Seconds(string text) => WithUnit(text, unit => unit switch
    {
        "ms" => 0.001,
        "" or "s" or "sec" or "second" or "seconds" => 1,
        "m" or "min" or "minute" or "minutes" => 60,
        "h" or "hour" or "hours" => 3600,
        "d" or "day" or "days" => 86_400,
        "w" or "week" or "weeks" => 604_800,
        _ => null,
    });

    /// <summary>A bare number is bytes.</summary>
    public static double? Bytes(string text) => WithUnit(text, unit => unit switch
    {
        "" or "b" => 1,
        "kb" => 1e3,
        "mb" => 1e6,
        "gb" => 1e9,
        "kib" => 1 << 10,
        "mib" => 1 << 20,
        "gib" => 1 << 30,
        _ => null,
    });

    private static double? WithUnit(string text, Func<string, double?> factorOf)
    {
        text = text.Trim();
        int digits = text.Length;
        while (digits > 0 && char.IsAsciiLetter(text[digits - 1]))
        {
            digits--;
        }

        return Number(text[..digits]) * factorOf(text[digits..].ToLowerInvariant());
    }
}
