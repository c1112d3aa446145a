namespace HeadGateway.Pipeline.Analyses;

internal static partial class AnalysisCatalog
{
    static partial void AddActivity() => Plans["activity"] = settings => new Activity.ActivityPlan(settings);
}
