using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace HeadGateway.Drivers.Links.Bluetooth;

/// <summary>The two system calls that .NET cannot make, because it does not know Bluetooth's address family.</summary>
internal static partial class RfcommSocket
{
    private const byte BluetoothFamily = 31;
    private const int StreamClosedOnExec = 1 | 0x80000;
    private const int RfcommProtocol = 3;
    private const byte SerialChannel = 1;

    /// <summary>Blocks until the device answers or the kernel gives up paging it.</summary>
    public static Socket Connect(BluetoothAddress address)
    {
        int descriptor = OpenSocket(BluetoothFamily, StreamClosedOnExec, RfcommProtocol);
        if (descriptor < 0)
        {
            throw BluezBus.Unavailable($"this system gives no RFCOMM socket ({Marshal.GetLastPInvokeErrorMessage()})");
        }

        var handle = new SafeSocketHandle(descriptor, ownsHandle: true);
        byte[] target = SocketAddressOf(address);
        if (Connect(descriptor, target, target.Length) < 0)
        {
            string cause = Marshal.GetLastPInvokeErrorMessage();
            handle.Dispose();
            throw SensorException.Unreachable(
                $"{address} does not answer ({cause}); switch it on, bring it closer, and pair it once with bluetoothctl");
        }

        return new Socket(handle);
    }

    /// <summary>A <c>sockaddr_rc</c>: the family, the address from its last byte, the channel, and padding.</summary>
    public static byte[] SocketAddressOf(BluetoothAddress address) =>
        [BluetoothFamily, 0, .. Enumerable.Reverse(Convert.FromHexString(address.Text.Replace(":", ""))), SerialChannel, 0];

    [LibraryImport("libc", EntryPoint = "socket", SetLastError = true)]
    private static partial int OpenSocket(int family, int type, int protocol);

    [LibraryImport("libc", EntryPoint = "connect", SetLastError = true)]
    private static partial int Connect(int descriptor, ReadOnlySpan<byte> address, int length);
}
