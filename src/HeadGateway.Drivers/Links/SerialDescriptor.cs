using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HeadGateway.Drivers.Links;

/// <summary>A serial port's bytes, by plain system calls. A failure is an <see cref="IOException"/> with the errno.</summary>
internal sealed partial class SerialDescriptor : IDisposable
{
    private const int ReadWrite = 2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const short Readable = 1;
    private const int Interrupted = 4, WouldBlock = 11;

    private readonly SafeFileHandle _handle;

    public SerialDescriptor(string path)
    {
        int descriptor = Open(path, ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        _handle = descriptor >= 0 ? new SafeFileHandle(descriptor, ownsHandle: true) : throw LastError();
    }

    /// <summary>Waits for bytes, and returns how many came: none if the time ran out.</summary>
    public int Read(Span<byte> buffer, int timeoutMs)
    {
        var watched = new Watched { Descriptor = (int)_handle.DangerousGetHandle(), Wanted = Readable };
        if (Count(Poll(ref watched, 1, timeoutMs)) == 0)
        {
            return 0;
        }

        int count = Count(Read(_handle, buffer, buffer.Length));
        return count > 0 || watched.Happened == Readable ? count : throw new IOException("the port has hung up");
    }

    /// <summary>Returns how many bytes the port had room for.</summary>
    public int Write(ReadOnlySpan<byte> bytes) => Count(Write(_handle, bytes, bytes.Length));

    public void Dispose() => _handle.Dispose();

    private static int Count(nint result) =>
        result >= 0 ? (int)result : Marshal.GetLastPInvokeError() is Interrupted or WouldBlock ? 0 : throw LastError();

    private static IOException LastError()
    {
        int code = Marshal.GetLastPInvokeError();
        return new IOException(Marshal.GetPInvokeErrorMessage(code), code);
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(ref Watched watched, nuint count, int timeoutMs);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(SafeFileHandle handle, Span<byte> buffer, nint length);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(SafeFileHandle handle, ReadOnlySpan<byte> bytes, nint length);

    /// <summary>A <c>struct pollfd</c>.</summary>
    private struct Watched
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
