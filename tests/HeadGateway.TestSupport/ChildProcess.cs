using System.Collections.Concurrent;
using System.Diagnostics;

namespace HeadGateway.TestSupport;

/// <summary>A program that a test started, with what it has printed. Disposing of it kills it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = new();
    private readonly ConcurrentQueue<string> _errors = new();
    private readonly Task _reading;

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _reading = Task.WhenAll(Collect(_process.StandardOutput, _output), Collect(_process.StandardError, _errors));
    }

    public IReadOnlyList<string> Output => [.. _output];

    public string Errors => string.Join('\n', _errors);

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    /// <summary>Runs a program to its end.</summary>
    public static async Task<ChildProcess> RunAsync(string program, params IEnumerable<string> arguments)
    {
        var child = new ChildProcess(program, arguments);
        await child.ExitAsync();
        return child;
    }

    /// <summary>Waits for the end, and returns the exit code.</summary>
    public async Task<int> ExitAsync()
    {
        await Wait.UntilAsync(
            () => HasExited && _reading.IsCompleted,
            () => $"{_process.StartInfo.FileName} still runs:\n{Errors}");
        return ExitCode;
    }

    /// <summary>Sends a signal by its name, such as TERM.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {_process.Id}"]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    // On a thread of its own, because reading a pipe blocks and would starve the thread pool.
    private static Task Collect(StreamReader stream, ConcurrentQueue<string> lines) => Task.Factory.StartNew(
        () =>
        {
            using (stream)
            {
                while (stream.ReadLine() is { } line)
                {
                    lines.Enqueue(line);
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}
