using System.Text.RegularExpressions;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Terminal;

public sealed class CommandTableTests
{
    [Fact]
    public async Task The_manual_lists_every_command_of_the_binary()
    {
        using ChildProcess help = await Cli.SucceedAsync("--help");
        string table = File.ReadAllText(Repository.PathOf("docs/commands.md")).Split("\n## ")[0];

        string[] commands =
        [
            .. help.Output.SkipWhile(line => line != "Commands:")
            .Select(line => Regex.Match(line, "^  ([a-z-]+)").Groups[1].Value)
                .Where(name => name.Length > 0),
        ];

        Assert.Contains("report", commands);
        Assert.All(commands, name => Assert.Matches($@"(?m)^\| [^|]*`{name}`", table));
    }
}
