namespace HeadGateway.Pipeline.Analyses;

internal static partial class AnalysisCatalog
{
    static partial void AddPosture() => Plans["posture"] = settings => new Posture.PosturePlan(settings);
}
