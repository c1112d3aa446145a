using HeadGateway.Drivers.Decoding;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Tests.Decoding;

/// <summary>Simulated boards whose clock is coarser than their samples: milliseconds for EMG, or one stamp for a batch.</summary>
public sealed class RepeatedStampTests
{
    [Theory]
    [InlineData(1500, 1, 0)]
    [InlineData(2000, 1, 0)]
    [InlineData(4000, 1, 0)]
    [InlineData(100, 50, 0)]
    [InlineData(2000, 1, 100)]
    [InlineData(100, 50, 5)]
    public void Samples_that_share_a_stamp_are_timed_truly_and_only_real_losses_are_counted(int rateHz, int tickMs, int lost)
    {
        const double StartS = 100;
        List<Sample> timed = [];
        SensorChannel? channel = null;
        channel = new SensorChannel(isLive: true, () => timed.AddRange(channel!.ReadBlock(out _)!.Samples));
        var output = new SensorOutput(channel, new RunClock());
        var timer = new SampleTimer(output, rateHz, hasDeviceClock: true);
        IEnumerable<Sample> sent = Enumerable.Range(0, 10 * rateHz)
            .Where(taken => taken < 5 * rateHz || taken >= (5 * rateHz) + lost)
            .Select(taken => new Sample { TimeS = taken * 1000 / rateHz / tickMs * tickMs / 1e3, EmgUv = (float)taken / rateHz });

        foreach (Sample[] message in sent.Chunk(rateHz / 20))
        {
            timer.Deliver(message, StartS + message[^1].EmgUv);
        }

        Assert.Equal((lost, (10 * rateHz) - lost), (output.LostSamples, timed.Count));
        Assert.InRange(timed.Max(sample => Math.Abs(sample.TimeS - StartS - sample.EmgUv)), 0, 0.002);
    }
}
