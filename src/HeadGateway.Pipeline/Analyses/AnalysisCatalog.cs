using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Pipeline.Analyses;

/// <summary>Every analysis, by the name that configuration and the command line use.</summary>
internal static partial class AnalysisCatalog
{
    public static readonly OrderedDictionary<string, Func<Settings, AnalysisPlan>> Plans = new()
    {
        ["head"] = settings => new Head.HeadPlan(settings),
    };

    static AnalysisCatalog()
    {
        AddActivity();
        AddBalance();
        AddPosture();
        AddExpression();
        AddHeart();
    }

    static partial void AddActivity();

    static partial void AddBalance();

    static partial void AddPosture();

    static partial void AddExpression();

    static partial void AddHeart();
}
