using System.Device.Spi;
using System.Diagnostics;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Emulators.Spi;

/// <summary>An MCP3008 or MCP3208 at 3.3 V, with an EMG amplifier of gain 1,000 on one channel and the others grounded.</summary>
internal sealed class McpChip(Sampler sampler, int bits, int channel) : SpiChip(sampler, SpiMode.Mode0, 1_000_000)
{
    /// <summary>When each conversion was made, as a <see cref="Stopwatch"/> timestamp.</summary>
    public List<long> Conversions { get; } = [];

    protected override void Reset() => Sampler.Start(Signals.Emg, 1000);

    protected override void Transfer(ReadOnlySpan<byte> request, Span<byte> reply)
    {
        // After the start bit come one for single-ended, three for the channel, one to sample in, a zero and the result.
        int command = request.Length == 3 ? ((request[0] << 16) | (request[1] << 8) | request[2]) >> (bits + 2) : 0;
        if (command >> 3 != 0b11)
        {
            Sampler.Fault($"{Convert.ToHexString(request)} asks for no single-ended conversion");
            return;
        }

        Conversions.Add(Stopwatch.GetTimestamp());
        double volts = (command & 7) == channel ? 1.65 + (Sampler.Next().EmgUv * 1e-3) : 0;
        int code = (int)Math.Clamp(Math.Round(volts / 3.3 * (1 << bits)), 0, (1 << bits) - 1);
        Bytes.Big((-1L << (bits + 1)) | (uint)code, 3).CopyTo(reply);
    }
}
