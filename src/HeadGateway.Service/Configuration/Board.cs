using System.Security.Cryptography;
using System.Text;

namespace HeadGateway.Service.Configuration;

/// <summary>What tells this computer from another with a copy of its SD card.</summary>
internal static class Board
{
    public static string GatewayId()
    {
        if (Read("/sys/firmware/devicetree/base/serial-number")?.ToLowerInvariant() is { Length: >= 8 } serial
            && serial.All(char.IsAsciiLetterOrDigit))
        {
            return "pi-" + serial[^8..];
        }

        // Not a Pi. The machine id is meant to stay private, so only a digest of it goes into topics.
        string identity = Read("/etc/machine-id") ?? Environment.MachineName;
        return "gateway-" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes("headgateway" + identity)), 0, 4);
    }

    private static string? Read(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim('\0', '\n') is { Length: > 0 } text ? text : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
