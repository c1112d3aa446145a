using HeadGateway.Drivers.Decoding;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Devices.Bitalino;

/// <summary>Frames of one EMG channel. They have no header: only a 4-bit CRC and a 4-bit counter show where they start.</summary>
internal sealed class BitalinoDecoder(double rateHz) : FrameDecoder(rateHz, Length)
{
    /// <summary>Half of 3.3 V, before the EMG sensor's gain of 1009.</summary>
    public const float RangeUv = 3.3e6f / 2 / 1009;

    private const int Length = 3;
    private const int CounterModulus = 16;
    private const int MiddleCount = 512;

    /// <summary>Noise passes as so many frames in a row once in 2^36 tries.</summary>
    private const int FramesOfProof = 5;

    protected override int ReadFrame(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < Length)
        {
            return NeedsMore;
        }

        int counter = bytes[2] >> 4;
        int frames = IsInStep && IsNext(counter, CounterModulus) ? 1 : FramesOfProof;
        for (int i = 0; i < frames; i++)
        {
            ReadOnlySpan<byte> frame = bytes[(i * Length)..];
            if (frame.Length < Length)
            {
                return NeedsMore;
            }

            if (Remainder(frame) != 0 || frame[2] >> 4 != (counter + i) % CounterModulus)
            {
                return NoFrame;
            }
        }

        int count = ((bytes[1] & 0x0F) << 6) | (bytes[0] >> 2);
        EmitCounted(new Sample { EmgUv = (count - MiddleCount) * (RangeUv / MiddleCount) }, counter, CounterModulus);
        return Length;
    }

    /// <summary>What is left of the frame after division by x⁴ + x + 1.</summary>
    private static int Remainder(ReadOnlySpan<byte> frame)
    {
        int bits = (frame[0] << 16) | (frame[1] << 8) | frame[2];
        for (int top = 23; top >= 4; top--)
        {
            bits ^= ((bits >> top) & 1) * (0x13 << (top - 4));
        }

        return bits;
    }
}
