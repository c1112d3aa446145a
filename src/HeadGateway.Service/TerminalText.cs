namespace HeadGateway.Service;

/// <summary>Keeps users' text from acting on a terminal, in the log and in commands alike.</summary>
internal static class TerminalText
{
    /// <summary>Replaces the characters that a terminal would obey rather than show.</summary>
    public static string Harmless(string text) =>
        text.Any(IsObeyed) ? string.Concat(text.Select(c => IsObeyed(c) ? '\uFFFD' : c)) : text;

    /// <summary>Control characters, and those that turn the rest of a line around.</summary>
    private static bool IsObeyed(char c) =>
        char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
