namespace HeadGateway.Pipeline.Analyses;

internal static partial class AnalysisCatalog
{
    static partial void AddHeart() => Plans["heart"] = settings => new Heart.HeartPlan(settings);
}
