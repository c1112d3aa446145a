using HeadGateway.TestSupport;

namespace HeadGateway.Emulators.Serial;

/// <summary>A device on a real pseudo-terminal, under a name that stays the same as those in /dev/serial/by-id do.</summary>
internal sealed class PseudoTerminal(SerialDevice device) : IPluggable, IDisposable
{
    private static readonly Dictionary<int, int> BaudCodes = new() { [9600] = 0x000D, [115_200] = 0x1002, [230_400] = 0x1003 };

    private readonly TempFolder _folder = new();
    private SerialWire? _wire;

    public string Port => _folder.PathOf("port");

    public void Plug()
    {
        (int master, string terminal) = Terminals.Open();
        byte[] attributes = new byte[256];
        device.PowerOn();
        _wire = new SerialWire(
            master,
            device,
            () => Libc.GetAttributes(master, attributes) == 0
                && (BitConverter.ToInt32(attributes, 8) & 0x100F) == BaudCodes[device.Baud]);
        File.CreateSymbolicLink(Port, terminal);
    }

    public void Unplug()
    {
        File.Delete(Port);
        _wire?.Dispose();
        _wire = null;
    }

    public void Dispose()
    {
        Unplug();
        _folder.Dispose();
    }
}
