using System.Diagnostics;
using Xunit;

namespace HeadGateway.TestSupport;

internal static class Wait
{
    /// <summary>Generous, because only a failing test ever waits this long.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    /// <summary>Waits for a condition. On failing, <paramref name="describe"/> says what was seen instead.</summary>
    public static async Task UntilAsync(Func<bool> holds, Func<string> describe)
    {
        long start = Stopwatch.GetTimestamp();
        while (!holds())
        {
            if (Stopwatch.GetElapsedTime(start) > Limit)
            {
                Assert.Fail($"gave up waiting: {describe()}");
            }

            await Task.Delay(20);
        }
    }
}
