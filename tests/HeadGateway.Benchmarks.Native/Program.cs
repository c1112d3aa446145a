using System.Globalization;
using HeadGateway.Benchmarks.Native;

// Takes a factor for the sensors' rates, and prints the speed in times real time and the bytes allocated per second of signal.
double rateFactor = double.Parse(args[0], CultureInfo.InvariantCulture);
(double timesRealTime, double bytesPerS) = PipelineRun.Measure(FullSubject.Sensors(rateFactor));
Console.WriteLine(timesRealTime);
Console.WriteLine(bytesPerS);
