using HeadGateway.Drivers.Devices.Ads1299;
using HeadGateway.Drivers.Links;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Devices.Cyton;

/// <summary>One bipolar channel of an OpenBCI Cyton, through its USB dongle.</summary>
internal sealed class CytonSensor(Settings settings) : Sensor
{
    private const double ReplyS = 3;
    private const double QuietS = 0.2;

    private readonly SerialTarget _target = new(settings);
    private readonly Ads1299Channel _channel = Ads1299Channel.Read(settings);

    public override SampleFormat Format => new(Signals.Emg, CytonDecoder.FixedRateHz) { EmgRangeUv = _channel.RangeUv };

    public override string SilenceAdvice => "set the board's switch to PC and the dongle's to GPIO_6, and check the battery";

    public override async Task RunAsync(SensorOutput output, CancellationToken cancel)
    {
        await using Connection link = await _target.OpenAsync(cancel);

        // Opening the port does not reset the board, so it may be streaming.
        await link.WriteAsync("s", cancel);
        await link.DrainAsync(QuietS, cancel);
        string greeting = await AskAsync(link, "v", cancel);
        if (!greeting.Contains("OpenBCI", StringComparison.Ordinal))
        {
            throw SensorException.WrongDevice($"the device on {_target} is no Cyton; check 'driver' and 'port'");
        }

        // A reset switches a Daisy on, which would halve the rate. Without one, there is no reply.
        await link.WriteAsync("c", cancel);
        await link.DrainAsync(QuietS, cancel);
        await AskAsync(link, "d", cancel);

        // The unused inputs float, and would spoil the bias drive. The used one is cut from the common reference.
        await link.WriteAsync(string.Concat(Enumerable.Range(1, Ads1299Channel.Count).Where(n => n != _channel.Number)), cancel);
        await AskAsync(link, $"x{_channel.Number}0{_channel.GainCode}0100X", cancel);
        link.Farewell = "s"u8.ToArray();
        await link.WriteAsync("b", cancel);
        await link.StreamAsync(new CytonDecoder(_channel), output, cancel);
    }

    private static bool IsComplete(string reply) => reply.EndsWith("$$$", StringComparison.Ordinal);

    private async Task<string> AskAsync(Connection link, string command, CancellationToken cancel)
    {
        string reply = await link.AskAsync(command, IsComplete, ReplyS, cancel);
        return IsComplete(reply) && !reply.Contains("Failure", StringComparison.Ordinal)
            ? reply
            : throw new SensorException("silent", $"no Cyton answers through {_target}; {SilenceAdvice}");
    }
}
