using System.Numerics;

namespace HeadGateway.Emulators;

/// <summary>Numbers as devices send them.</summary>
internal static class Bytes
{
    public static byte[] Little(long value, int length) => [.. Enumerable.Range(0, length).Select(i => (byte)(value >> (8 * i)))];

    public static byte[] Big(long value, int length) => [.. Enumerable.Reverse(Little(value, length))];

    public static byte[] Little(Vector3 counts) => [.. Rounded(counts).SelectMany(count => Little(count, 2))];

    public static byte[] Big(Vector3 counts) => [.. Rounded(counts).SelectMany(count => Big(count, 2))];

    public static byte Sum(IEnumerable<byte> bytes) => (byte)bytes.Sum(value => value);

    /// <summary>The eight channels of an ADS1299. Only one has electrodes, and the others sit at their rail.</summary>
    public static byte[] Ads1299Counts(int channel, int gain, double microvolts) =>
    [
        .. Enumerable.Range(1, 8)
            .SelectMany(number =>
                Big(number == channel ? (long)Math.Round(microvolts * 1e-6 * gain / 4.5 * 0x7FFFFF) : 0x7FFFFF, 3)),
    ];

    private static IEnumerable<long> Rounded(Vector3 counts) =>
        new[] { counts.X, counts.Y, counts.Z }.Select(count => (long)Math.Clamp(Math.Round(count), -32767, 32767));
}
