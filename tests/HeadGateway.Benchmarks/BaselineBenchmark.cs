using System.Diagnostics;
using System.Text.RegularExpressions;
using HeadGateway.Benchmarks.Support;
using HeadGateway.TestSupport;

namespace HeadGateway.Benchmarks;

/// <summary><c>analyze</c> beside NumPy, SciPy and scikit-learn, by the script that comes with the public recordings.</summary>
internal static partial class BaselineBenchmark
{
    public static async Task RunAsync(Figures figures)
    {
        string[] arguments = [Repository.Reference("check/speed.py"), Daemon.Binary];
        using Process script = Process.Start(new ProcessStartInfo("python3", arguments) { RedirectStandardOutput = true })!;
        MatchCollection results = Result().Matches(await script.StandardOutput.ReadToEndAsync());
        figures.AtLeast("compared", results.Count, "analyses", 3);
        foreach (GroupCollection result in results.Select(match => match.Groups))
        {
            figures.AtLeast($"{result[1]}: less CPU than the baseline", Figures.Parse(result[2].Value), "x", 5);
            Figures.Note($"{result[1]}: CPU", Figures.Parse(result[3].Value), "s");
            figures.AtMost($"{result[1]}: peak", Figures.Parse(result[4].Value), "MB", 100);
        }
    }

    [GeneratedRegex(@"(\w+, \d+ h): ([\d.]+)x the baseline \(([\d.]+) s, (\d+) MB")]
    private static partial Regex Result();
}
