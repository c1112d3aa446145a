using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Emulators.Serial;

/// <summary>A BITalino (r)evolution with an EMG sensor on one port, and a battery at 3.82 V.</summary>
internal sealed class BitalinoBoard(Sampler sampler, int port) : SerialDevice(sampler)
{
    private int _rateHz = 1000;

    public static byte[] Frame(Sample sample, long index)
    {
        long count = (long)Math.Clamp(Math.Round(((sample.EmgUv * 1e-6 * 1009 / 3.3) + 0.5) * 1024), 0, 1023);
        byte[] frame = Bytes.Little(((index % 16) << 20) | (0b1100 << 12) | (count << 2), 3);
        int crc = 0;
        foreach (int bit in frame.SelectMany(value => Enumerable.Range(0, 8).Select(i => (value >> (7 - i)) & 1)))
        {
            crc = (crc << 1) ^ ((crc & 8) != 0 ? 0x13 : 0) ^ bit;
        }

        frame[2] |= (byte)crc;
        return frame;
    }

    public override void Receive(byte value)
    {
        switch (value, IsLive: Sampler.RateHz > 0)
        {
            case (0xFF, _) or (0x00, true):
                Sampler.Stop();
                break;
            case (0x07, false):
                Send("BITalino_v5.2\n");
                break;
            case (0x0B, false):
                Send([.. new byte[12], .. Bytes.Little(592, 2), 0, 0, 0]);
                break;
            case (0x03 or 0x43 or 0x83 or 0xC3, false):
                _rateHz = (int)Math.Pow(10, value >> 6);
                break;
            case (_, false) when value == ((1 << (port - 1)) * 4) + 1:
                Sampler.Start(Signals.Emg, _rateHz);
                break;
            default:
                Sampler.Fault($"0x{value:X2} changes an output or a threshold, or starts another port");
                break;
        }
    }

    protected override byte[] Encode(Sample sample) => Frame(sample, Sampler.Index);
}
