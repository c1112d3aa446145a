using System.Diagnostics;
using Xunit;

namespace HeadGateway.TestSupport;

internal static class Wait
{
    public const int PauseMs = 20;

    /// <summary>Generous, because only a failing test ever waits this long.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    /// <summary>Waits for a condition. On failing, <paramref name="describe"/> says what was seen instead.</summary>
    public static Task UntilAsync(Func<bool> holds, Func<string> describe) => PollAsync(() => Task.FromResult(holds()), describe);

    /// <summary>Like <see cref="UntilAsync"/>, for a condition that takes time to check.</summary>
    public static async Task PollAsync(
        Func<Task<bool>> holds, Func<string> describe, TimeSpan? limit = null, int pauseMs = PauseMs)
    {
        long start = Stopwatch.GetTimestamp();
        while (!await holds())
        {
            if (Stopwatch.GetElapsedTime(start) > (limit ?? Limit))
            {
                Assert.Fail($"gave up waiting: {describe()}");
            }

            await Task.Delay(pauseMs);
        }
    }
}
