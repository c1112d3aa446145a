using HeadGateway.Benchmarks;

// Each benchmark prints its figures, and returns whether they meet its target.
OrderedDictionary<string, Func<Task<bool>>> benchmarks = new()
{
    ["mcp3208"] = Mcp3208Benchmark.RunAsync,
    ["million"] = MillionEventsBenchmark.RunAsync,
    ["wear"] = DiskWearBenchmark.RunAsync,
};

if (args is not [var name] || !benchmarks.TryGetValue(name, out Func<Task<bool>>? run))
{
    Console.Error.WriteLine($"Name one benchmark: {string.Join(", ", benchmarks.Keys)}");
    return 2;
}

bool isMet = await run();
Console.WriteLine(isMet ? "The target is met." : "The target is missed.");
return isMet ? 0 : 1;
