using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HeadGateway.Service;

/// <summary>The few system calls that .NET does not offer.</summary>
internal static partial class Libc
{
    /// <summary>Null where the folder cannot be opened.</summary>
    public static SafeFileHandle? OpenFolder(string path)
    {
        const int ReadOnlyCloseOnExec = 0x80000;
        return Open(path, ReadOnlyCloseOnExec) is >= 0 and var descriptor
            ? new SafeFileHandle(descriptor, ownsHandle: true)
            : null;
    }

    public static bool TryLock(SafeFileHandle file)
    {
        const int ExclusiveWithoutWaiting = 2 | 4;
        return Lock((int)file.DangerousGetHandle(), ExclusiveWithoutWaiting) == 0;
    }

    /// <summary>This is health data: nothing that is written from here on is for other users.</summary>
    public static void KeepNewFilesPrivate() =>
        DenyInNewFiles(UnixFileMode.GroupWrite | UnixFileMode.OtherRead | UnixFileMode.OtherWrite | UnixFileMode.OtherExecute);

    /// <summary>Under sudo, turns into the folder's owner, so that no file is left that the service could not open.</summary>
    public static void WriteAsOwnerOf(string folder)
    {
        const uint OwnerAndGroup = 0x8 | 0x10;
        const int OwnerIndex = 5, GroupIndex = 6;
        Span<uint> statx = stackalloc uint[64];
        KeepNewFilesPrivate();
        if (Environment.IsPrivilegedProcess
            && (Describe(0, Path.GetFullPath(folder), 0, OwnerAndGroup, statx) != 0
                || SetGroup(statx[GroupIndex]) != 0
                || SetUser(statx[OwnerIndex]) != 0))
        {
            throw new FailureException($"cannot act as the owner of {folder}; run this as that user");
        }
    }

    /// <summary>Whether the kernel says that a time service keeps its clock right.</summary>
    public static bool IsClockSynchronised()
    {
        const int TimeError = 5;

        // A struct timex of zeros only asks.
        return AdjustTime(stackalloc long[64]) is >= 0 and not TimeError;
    }

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport("libc", EntryPoint = "umask")]
    private static partial UnixFileMode DenyInNewFiles(UnixFileMode permissions);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Describe(int folder, string path, int flags, uint wanted, Span<uint> statx);

    [LibraryImport("libc", EntryPoint = "setegid")]
    private static partial int SetGroup(uint group);

    [LibraryImport("libc", EntryPoint = "seteuid")]
    private static partial int SetUser(uint user);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "flock")]
    private static partial int Lock(int descriptor, int operation);

    [LibraryImport("libc", EntryPoint = "adjtimex")]
    private static partial int AdjustTime(Span<long> timex);
}
