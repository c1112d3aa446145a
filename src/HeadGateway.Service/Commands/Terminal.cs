using Spectre.Console;

namespace HeadGateway.Service.Commands;

/// <summary>Messages and progress, which go to standard error.</summary>
internal static class Terminal
{
    public static void Error(string message) => WriteLines("error: ", message);

    public static void Warning(string message) => WriteLines("warning: ", message);

    public static void Note(string message) => WriteLines("", message);

    /// <summary>Replaces the characters that a terminal would obey rather than show.</summary>
    public static string Harmless(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? '\uFFFD' : c)) : text;

    /// <summary>Runs long work that reports from 0 to 1, with a bar where there is a terminal to show it on.</summary>
    public static T WithProgress<T>(string title, Func<IProgress<double>, T> work)
    {
        if (Console.IsErrorRedirected)
        {
            return work(new Progress<double>());
        }

        return AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Start(bars => work(bars.AddTask(title, maxValue: 1)));
    }

    private static void WriteLines(string prefix, string message)
    {
        foreach (string line in message.Split('\n'))
        {
            Console.Error.WriteLine(prefix + Harmless(line));
        }
    }
}
