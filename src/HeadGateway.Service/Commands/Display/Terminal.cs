using Spectre.Console;

namespace HeadGateway.Service.Commands.Display;

/// <summary>Messages and progress, which go to standard error, and the screen, where there is one.</summary>
internal static class Terminal
{
    /// <summary>Standard output where it is a terminal that can show colours and tables, and otherwise null.</summary>
    public static IAnsiConsole? Screen => field ??= CanDraw(Console.IsOutputRedirected) ? Open(Console.Out) : null;

    /// <summary>The same for standard error.</summary>
    public static IAnsiConsole? MessageScreen => field ??= CanDraw(Console.IsErrorRedirected) ? Open(Console.Error) : null;

    public static void Error(string message) => WriteLines(new Cell("error: ", Tone.Bad), message);

    public static void Warning(string message) => WriteLines(new Cell("warning: ", Tone.Warning), message);

    public static void Note(string message) => WriteLines("", message);

    /// <summary>Runs long work that reports from 0 to 1, with a bar where there is a terminal to show it on.</summary>
    public static T WithProgress<T>(string title, Func<IProgress<double>, T> work)
    {
        return MessageScreen is { } screen
            ? screen.Progress().AutoClear(true).Start(bars => work(bars.AddTask(title, maxValue: 1)))
            : work(new Progress<double>());
    }

    /// <summary>Writes to standard error without ending the line, in colour where that can be shown.</summary>
    public static void Write(Cell text)
    {
        if (text.Text.Length > 0 && MessageScreen is { } screen)
        {
            screen.Write(text.ToRenderable());
        }
        else
        {
            Console.Error.Write(text.Text);
        }
    }

    private static bool CanDraw(bool isRedirected) =>
        !isRedirected && Environment.GetEnvironmentVariable("TERM") is not (null or "dumb");

    private static IAnsiConsole Open(TextWriter stream) => AnsiConsole.Create(new AnsiConsoleSettings
    {
        Out = new AnsiConsoleOutput(stream),
        Ansi = AnsiSupport.Yes,
        Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
    });

    private static void WriteLines(Cell prefix, string message)
    {
        foreach (string line in message.Split('\n'))
        {
            Write(prefix);
            Console.Error.WriteLine(TerminalText.Harmless(line));
        }
    }
}
