using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Pipeline;

/// <summary>Every analysis, by the name that configuration and the command line use.</summary>
internal static class AnalysisCatalog
{
    public static readonly OrderedDictionary<string, Func<Settings, AnalysisPlan>> Plans = new()
    {
        ["head"] = settings => new Head.HeadPlan(settings),
        ["activity"] = settings => new Activity.ActivityPlan(settings),
        ["balance"] = settings => new Balance.BalancePlan(settings),
        ["posture"] = settings => new Posture.PosturePlan(settings),
        ["expression"] = settings => new Expression.ExpressionPlan(settings),
        ["heart"] = settings => new Heart.HeartPlan(settings),
    };
}
