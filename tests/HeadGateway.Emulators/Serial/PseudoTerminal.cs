using System.Text;
using HeadGateway.TestSupport;

namespace HeadGateway.Emulators.Serial;

/// <summary>A device on a real pseudo-terminal, under a name that stays the same as those in /dev/serial/by-id do.</summary>
internal sealed class PseudoTerminal(SerialDevice device) : IPluggable, IDisposable
{
    private const int OpenFlags = 0x2 | 0x100 | Libc.NonBlocking | Libc.CloseOnExec;

    private static readonly Dictionary<int, int> BaudCodes = new() { [9600] = 0x000D, [115_200] = 0x1002, [230_400] = 0x1003 };

    private readonly TempFolder _folder = new();
    private SerialWire? _wire;

    public string Port => _folder.PathOf("port");

    public void Plug()
    {
        int master = Libc.OpenTerminal(OpenFlags);
        (byte[] name, byte[] attributes) = (new byte[64], new byte[256]);
        Require(
            Libc.UnlockTerminal(master) | Libc.TerminalName(master, name, name.Length) | Libc.GetAttributes(master, attributes));
        Libc.MakeRaw(attributes);
        string terminal = Encoding.ASCII.GetString(name).TrimEnd('\0');

        // Once its other end has been closed, a terminal tells whether anyone has it open.
        Require(Libc.SetAttributes(master, 0, attributes) | Libc.Close(Libc.Open(terminal, OpenFlags)));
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

    private static void Require(int result)
    {
        if (result != 0)
        {
            throw new IOException("cannot make a pseudo-terminal");
        }
    }
}
