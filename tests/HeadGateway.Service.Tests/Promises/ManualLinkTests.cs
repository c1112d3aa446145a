namespace HeadGateway.Service.Tests.Promises;

public sealed class ManualLinkTests
{
    [Fact]
    public void Every_relative_link_leads_to_a_file_and_every_anchor_to_a_heading()
    {
        List<(Page Page, string Path, string? Anchor)> links =
            [.. Page.All.SelectMany(page => page.LinksIn(page.Prose).Select(link => (page, link.Path, link.Anchor)))];

        Assert.Contains(links, link => link.Anchor is not null);
        Assert.Empty(links.FindAll(link =>
            !Path.Exists(link.Path) || (link.Anchor is not null && !new Page(link.Path).Anchors.Contains(link.Anchor))));
    }

    [Fact]
    public void Every_example_has_a_link_in_the_manual()
    {
        IEnumerable<string> examples = ((string[])["*.yaml", "*.conf", "*.acl"])
            .SelectMany(pattern => Directory.EnumerateFiles(Repository.PathOf("config"), pattern));

        Assert.Empty(examples.Except(Page.All.SelectMany(page => page.LinksIn(page.Prose)).Select(link => link.Path)));
    }
}
