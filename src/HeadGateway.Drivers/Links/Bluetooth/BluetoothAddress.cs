using System.Net.NetworkInformation;
using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Drivers.Links.Bluetooth;

/// <summary>A device's address as BlueZ writes it: <c>AA:BB:CC:DD:EE:FF</c>.</summary>
internal readonly record struct BluetoothAddress(string Text)
{
    public static BluetoothAddress? Read(Settings settings) =>
        settings.Parsed("address", "a Bluetooth address such as C4:7F:51:0A:12:9B", Parse);

    public static BluetoothAddress? Parse(string text) =>
        PhysicalAddress.TryParse(text, out PhysicalAddress? parsed) && parsed.GetAddressBytes() is { Length: 6 } bytes
            ? new BluetoothAddress(string.Join(':', bytes.Select(value => $"{value:X2}")))
            : null;

    public override string ToString() => Text;
}
