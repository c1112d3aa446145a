using System.Text.RegularExpressions;

namespace HeadGateway.Service.Tests.Promises;

/// <summary><see cref="ContractTests"/> holds the contract's commands equal to the binary's, and these the manual's.</summary>
public sealed class CommandManualTests
{
    private const string Option = "(?<![\\w-])--[a-z][a-z-]*";

    private static readonly Dictionary<string, string[]> Commands = Contract.Of("command");

    [Fact]
    public void The_table_lists_the_binarys_commands_and_no_others() => Assert.Equal(
        Commands.Keys.Order(),
        Page.Of("commands.md").Rows.Where(row => row.Header[0] == "Command").SelectMany(row => row.Names).Order());

    [Fact]
    public void Every_option_is_explained_and_every_option_of_the_commands_page_exists()
    {
        string[] options = [.. Commands.Values.SelectMany(options => options), "--help"];

        Assert.Empty(options.Except(Page.All.SelectMany(page => OptionsIn(page.Prose))));
        Assert.Empty(OptionsIn(Page.Of("commands.md").Text).Except(options));
    }

    [Fact]
    public void Every_command_line_in_the_manual_has_a_real_command_and_its_own_options()
    {
        List<Match> lines =
        [
            .. Page.All.SelectMany(page => page.Blocks("sh").Concat(Page.CodeIn(page.Prose)))
                .SelectMany(code => Regex.Matches(code, @"(?m)(?:^|sudo |ssh pi |\| )headgateway ([a-z][a-z-]*)([^|#\n]*)")),
        ];

        Assert.True(lines.Count > 30);
        Assert.Empty(lines.FindAll(line => !Commands.TryGetValue(line.Groups[1].Value, out string[]? own)
            || OptionsIn(line.Value).Except([.. own, "--help"]).Any()).Select(line => line.Value));
    }

    private static IEnumerable<string> OptionsIn(string text) => Regex.Matches(text, Option).Select(option => option.Value);
}
