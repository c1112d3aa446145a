namespace HeadGateway.Service.Tests.Release;

internal static class Script
{
    /// <summary>Runs lines of bash, all of which must succeed, and returns what they printed on both streams.</summary>
    /// <param name="under">A command that runs bash, such as <c>nsenter</c>.</param>
    public static async Task<string> SucceedAsync(string script, params string[] under)
    {
        string[] command = [.. under, "bash", "-euo", "pipefail", "-c", $"exec 2>&1 </dev/null\n{script}"];
        using ChildProcess done = await ChildProcess.RunAsync(command[0], command[1..]);
        string printed = string.Join('\n', done.Output);
        Assert.True(done.ExitCode == 0, $"{script}\nended with {done.ExitCode}:\n{printed}\n{done.Errors}");
        return printed;
    }
}
