using HeadGateway.Pipeline;
using HeadGateway.Service.Commands.Display;
using Spectre.Console;

namespace HeadGateway.Service.Commands.Setup;

/// <summary>Questions on standard error, answered by a line each, so that a script can answer as well as a person.</summary>
internal static class Questions
{
    public static void Heading(string title)
    {
        Terminal.Note("");
        Terminal.Write(new Cell(title, Tone.Accent));
        Terminal.Note("");
    }

    /// <summary>Asks until <paramref name="accept"/> throws no <see cref="InputException"/>.</summary>
    /// <param name="usual">What an empty answer stands for.</param>
    public static T Ask<T>(string question, string usual, Func<string, T> accept)
    {
        while (true)
        {
            Terminal.Write(question);
            Terminal.Write(new Cell(usual.Length > 0 ? $" [{usual}]: " : ": ", Tone.Faint));
            string answer = ReadLine().Trim();
            try
            {
                return accept(answer.Any(char.IsControl)
                    ? throw new InputException("that holds control characters")
                    : answer.Length > 0 ? answer : usual);
            }
            catch (InputException error)
            {
                Terminal.Error(error.Message);
            }
        }
    }

    public static string Ask(string question, string usual) => Ask(question, usual, answer => answer);

    public static bool Confirm(string question, bool usual) =>
        Ask(question, usual ? "yes" : "no", answer => answer.ToLowerInvariant() switch
        {
            "y" or "yes" => true,
            "n" or "no" => false,
            _ => throw new InputException("answer yes or no"),
        });

    /// <summary>Returns the index of the option that was picked, by its number or its first word.</summary>
    public static int Choose(string question, IReadOnlyList<string> options, int usual = 0)
    {
        foreach ((int index, string option) in options.Index())
        {
            Terminal.Note($"  {index + 1}. {option}");
        }

        List<string> words = [.. options.Select(option => option.Split(' ')[0])];
        return Ask(question, $"{usual + 1}", answer =>
        {
            int index = int.TryParse(answer, out int number) ? number - 1 : words.IndexOf(answer);
            return index >= 0 && index < words.Count ? index : throw new InputException($"answer from 1 to {words.Count}");
        });
    }

    /// <summary>Not shown, and not trimmed.</summary>
    public static string Secret(string question)
    {
        if (!Console.IsInputRedirected && Terminal.MessageScreen is { } screen)
        {
            screen.Profile.Capabilities.Interactive = true;
            return screen.Prompt(new TextPrompt<string>($"{question}:").Secret().AllowEmpty());
        }

        Terminal.Write($"{question}: ");
        return ReadLine();
    }

    private static string ReadLine()
    {
        string? line = Console.ReadLine();
        if (line is null || Console.IsInputRedirected)
        {
            Terminal.Note("");
        }

        return line
            ?? throw new FailureException("setup has questions, and the input ended; run it in a terminal (with ssh, add -t)");
    }
}
