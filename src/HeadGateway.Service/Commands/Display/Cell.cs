using Spectre.Console;

namespace HeadGateway.Service.Commands.Display;

/// <summary>
/// What a colour means. The words always say it too, for pipes and for those who cannot tell the colours apart.
/// </summary>
internal enum Tone
{
    Plain,
    Faint,
    Accent,
    Good,
    Warning,
    Bad,
}

/// <summary>A piece of text for people. It is never read as markup, and cannot steer a terminal.</summary>
internal sealed class Cell(string? text, Tone tone = Tone.Plain)
{
    public string Text { get; } = TerminalText.Harmless(text ?? "");

    public Style Style => tone switch
    {
        Tone.Faint => new Style(decoration: Decoration.Dim),
        Tone.Accent => new Style(Color.Teal),
        Tone.Good => new Style(Color.Green),
        Tone.Warning => new Style(Color.Olive),
        Tone.Bad => new Style(Color.Red, decoration: Decoration.Bold),
        _ => Style.Plain,
    };

    public static implicit operator Cell(string? text) => new(text);

    public Text ToRenderable() => new(Text, Style);
}
