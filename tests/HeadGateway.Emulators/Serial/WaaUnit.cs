using System.Globalization;
using HeadGateway.Pipeline.Samples;
using HeadGateway.TestSupport;

namespace HeadGateway.Emulators.Serial;

/// <summary>A WAA-001 or, with a gyroscope, a WAA-010.</summary>
internal sealed class WaaUnit(Sampler sampler, bool hasGyro) : SerialDevice(sampler)
{
    private string _line = "";
    private bool _sendsGyro;

    public static byte[] Record(Sample sample, bool withGyro) =>
    [
        .. withGyro ? "agb"u8 : "senb"u8,
        .. Bytes.Big((long)Math.Round(sample.TimeS * 1000), 4),
        .. Bytes.Big(sample.AccelerationG * 1000),
        .. withGyro ? Bytes.Big(sample.AngularRateDps * 10) : [],
        0xC1,
    ];

    public override void Receive(byte value)
    {
        _line += (char)value;
        if (_line.EndsWith("\r\n", StringComparison.Ordinal))
        {
            Send(Execute(_line[..^2].Split(' ')) ? "OK\r\n" : "NG\r\n");
            _line = "";
        }
    }

    protected override byte[] Encode(Sample sample) => Record(sample, _sendsGyro);

    private bool Execute(string[] words)
    {
        switch (words)
        {
            case ["stop", "all"]:
                Sampler.Stop();
                return true;
            case ["sett", { Length: 9 }] when Sampler.RateHz == 0:
                return true;
            case ["agb", ..] when !hasGyro:
                return false;
            case ["senb" or "agb", "+000000000", var interval, var averaged, "0"] when Sampler.RateHz == 0:
                _sendsGyro = words[0] == "agb";
                int periodMs =
                    int.Parse(interval, CultureInfo.InvariantCulture) * int.Parse(averaged, CultureInfo.InvariantCulture);
                Sampler.Start(Pipelines.Imu, 1000.0 / periodMs);
                return true;
            default:
                Sampler.Fault($"'{string.Join(' ', words)}' is not allowed now");
                return false;
        }
    }
}
