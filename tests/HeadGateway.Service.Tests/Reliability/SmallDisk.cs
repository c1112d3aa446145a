namespace HeadGateway.Service.Tests.Reliability;

/// <summary>A small tmpfs in a mount namespace of its own, which needs no root and goes with the test.</summary>
internal sealed class SmallDisk : IDisposable
{
    private readonly TempFolder _mountPoint = new();
    private readonly ChildProcess _holder;

    private SmallDisk(int megabytes) => _holder = new ChildProcess(
        "unshare",
        [
            "-rm", "sh", "-c",
            $"mount -t tmpfs -o size={megabytes}m,mode=700 none {_mountPoint.Root} && echo ready && exec sleep 3600",
        ]);

    public string Root => $"/proc/{_holder.Id}/root{_mountPoint.Root}";

    private string Filler => Path.Combine(Root, "filler");

    public static async Task<SmallDisk> MountAsync(int megabytes)
    {
        var disk = new SmallDisk(megabytes);
        await Wait.UntilAsync(() => disk._holder.Output.Count > 0 || disk._holder.HasExited, () => disk._holder.Errors);
        Assert.SkipWhen(disk._holder.HasExited && Environment.GetEnvironmentVariable("CI") is null, "needs user namespaces");
        Assert.False(disk._holder.HasExited, disk._holder.Errors);
        return disk;
    }

    public void Fill() => Assert.Throws<IOException>(void () =>
    {
        using var filler = new FileStream(Filler, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        while (true)
        {
            filler.Write(new byte[4096]);
        }
    });

    public void Free() => File.Delete(Filler);

    /// <param name="mode"><c>ro</c> or <c>rw</c>.</param>
    public async Task RemountAsync(string mode)
    {
        using ChildProcess mount = await ChildProcess.RunAsync(
            "nsenter", "-t", $"{_holder.Id}", "-U", "-m", "--preserve-credentials",
            "mount", "-o", $"remount,bind,{mode}", _mountPoint.Root);
        Assert.True(mount.ExitCode == 0, mount.Errors);
    }

    public void Dispose()
    {
        _holder.Dispose();
        _mountPoint.Dispose();
    }
}
