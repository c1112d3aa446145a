using System.Buffers.Binary;
using System.Numerics;
using HeadGateway.Drivers.Decoding;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Devices.OpenEarable;

/// <summary>Whole notifications of an OpenEarable 2.0. Those of its other sensors are passed over.</summary>
internal sealed class OpenEarableDecoder(double rateHz) : SampleDecoder(rateHz)
{
    public const byte ImuId = 0;
    public const float RangeG = 2;
    public const float RangeDps = 2000;

    private const int HeaderLength = 10;
    private const int SampleLength = 36;
    private const int SpacingLength = 2;

    /// <summary>The firmware's own value.</summary>
    private const float GravityMps2 = 9.81f;

    public override bool HasDeviceClock => true;

    protected override void Take(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < HeaderLength || bytes[1] != bytes.Length - HeaderLength)
        {
            BadFrames++;
        }
        else if (bytes[0] == ImuId)
        {
            ReadImu(BinaryPrimitives.ReadUInt64LittleEndian(bytes[2..]), bytes[HeaderLength..]);
        }
    }

    private static Vector3 Floats(ReadOnlySpan<byte> bytes) => new(
        BinaryPrimitives.ReadSingleLittleEndian(bytes),
        BinaryPrimitives.ReadSingleLittleEndian(bytes[4..]),
        BinaryPrimitives.ReadSingleLittleEndian(bytes[8..]));

    private void ReadImu(double firstUs, ReadOnlySpan<byte> payload)
    {
        (int count, int rest) = Math.DivRem(payload.Length, SampleLength);
        if (count == 0 || (rest != SpacingLength && payload.Length != SampleLength))
        {
            BadFrames++;
            return;
        }

        int spacingUs = BinaryPrimitives.ReadUInt16LittleEndian(payload[^SpacingLength..]);
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> values = payload[(i * SampleLength)..];
            var sample = new Sample { AccelerationG = Floats(values) / GravityMps2, AngularRateDps = Floats(values[12..]) };

            // There is no checksum, but garbled floats are seldom within reach of the chip. NaN fails too.
            if (sample.AccelerationG.Length() < 2 * RangeG && sample.AngularRateDps.Length() < 2 * RangeDps)
            {
                EmitAt(sample, (firstUs + (i * spacingUs)) / 1e6);
            }
            else
            {
                BadFrames++;
            }
        }
    }
}
