namespace HeadGateway.Service.Tests.Release;

[Collection(Artifacts.Collection)]
public sealed class ToolTests
{
    [Fact]
    public async Task Installed_outside_the_checkout_it_runs_the_demo()
    {
        using var folder = new TempFolder();
        string source = Path.GetDirectoryName(Artifacts.Tool)!;
        await Script.SucceedAsync($"cd {folder.Root}; dotnet tool install headgateway --tool-path . --source '{source}'");

        using var demo = new ChildProcess(folder.PathOf("headgateway"), ["demo", "--speed=5", $"--port={Loopback.FreePort()}"]);

        await Wait.UntilAsync(() => demo.Output.Any(line => line.Contains("head.gesture")), () => demo.Errors);
        demo.Signal("TERM");
        Assert.Equal(0, await demo.ExitAsync());
    }
}
