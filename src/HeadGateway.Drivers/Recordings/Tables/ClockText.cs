using System.Text;

namespace HeadGateway.Drivers.Recordings.Tables;

/// <summary>Reads dates and times of day, without allocating.</summary>
internal static class ClockText
{
    /// <summary>
    /// Seconds since 1970 where the date starts with its year. Any other date could be read in two ways, so it is passed
    /// over, and the result is the seconds since midnight. Null for text that is no time.
    /// </summary>
    public static double? Seconds(ReadOnlySpan<byte> cell)
    {
        int colon = cell.IndexOf((byte)':');
        if (colon <= 0)
        {
            return null;
        }

        int start = cell[..colon].LastIndexOfAnyExceptInRange((byte)'0', (byte)'9') + 1;
        ReadOnlySpan<byte> rest = cell[start..];
        Span<double> parts = stackalloc double[4];
        int count = 0;
        do
        {
            int at = count == 0 ? 0 : 1;
            byte mark = (byte)(rest.Contains((byte)',') ? ',' : '.');
            if (!NumberText.TryReadPlain(rest, ref at, mark, out parts[count++]))
            {
                return null;
            }

            rest = rest[at..];
        }
        while (count < parts.Length && rest is [(byte)':', ..]);

        // Two parts are minutes and seconds, as a spreadsheet shows them, unless a date goes before. A fourth is milliseconds.
        double seconds = count == 2 && start == 0
            ? (parts[0] * 60) + parts[1]
            : (parts[0] * 3600) + (parts[1] * 60) + parts[2] + (parts[3] / 1000);
        return seconds + CorrectionS(rest.TrimStart((byte)' '), parts[0]) + DateS(cell[..start]);
    }

    /// <summary>What a zone, or the half of the day, adds.</summary>
    private static double? CorrectionS(ReadOnlySpan<byte> suffix, double hour)
    {
        if (suffix is [(byte)'+' or (byte)'-', .. var zone])
        {
            return zone.Length is 2 or 4 or 5 && int.TryParse(zone[..2], out int hours)
                && int.TryParse(zone[^2..], out int minutes)
                ? (suffix[0] == '+' ? -60 : 60) * ((hours * 60) + (zone.Length > 2 ? minutes : 0))
                : null;
        }

        bool isAfternoon = Ascii.EqualsIgnoreCase(suffix, "pm"u8);
        return isAfternoon || Ascii.EqualsIgnoreCase(suffix, "am"u8) ? ((isAfternoon ? 12 : 0) - (hour == 12 ? 12 : 0)) * 3600
            : suffix.IsEmpty || Ascii.EqualsIgnoreCase(suffix, "z"u8) || Ascii.EqualsIgnoreCase(suffix, "utc"u8) ? 0
            : null;
    }

    private static double? DateS(ReadOnlySpan<byte> date)
    {
        date = date.TrimEnd("Tt _"u8);
        if (date.Length < 8 || !int.TryParse(date[..4], out int year) || date[4] is not ((byte)'-' or (byte)'/' or (byte)'.'))
        {
            return date.IsEmpty || date.ContainsAnyInRange((byte)'0', (byte)'9') ? 0 : null;
        }

        int second = date.LastIndexOf(date[4]);
        return second > 5 && int.TryParse(date[5..second], out int month) && int.TryParse(date[(second + 1)..], out int day)
            && year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
                ? (new DateTime(year, month, day) - DateTime.UnixEpoch).TotalSeconds
                : null;
    }
}
