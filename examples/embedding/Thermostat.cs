// A thermostat holds the centre of a room at a set point by the heat flux through one wall, while the other wall turns
// colder.
using Plume;

const double SetPoint = 0.5, Colder = -0.5, Gain = 6, IntegralGain = 40;

SimulationCase room = SimulationCase.Empty
    .With("physics.rayleigh", 1e4).With("physics.prandtl", 0.71).With("mesh.cells", [12, 12])
    .With("boundary.left.heat_flux", 0).With("boundary.right.temperature", 0).With("probes.centre", [0.5, 0.5]);

using Simulator simulator = new(room.With("time.step", 0.005), new() { OnWarning = Console.Error.WriteLine });
Input heater = simulator.GetInput("boundary.left.heat_flux");
Input outside = simulator.GetInput("boundary.right.temperature");
Output centre = simulator.GetOutput("probes.centre.temperature");

double integral = 0;
while (simulator.Steps < 1600)
{
    double error = SetPoint - simulator.Read(centre), before = simulator.Time;
    simulator.Set(heater, Math.Max(0, Gain * error + IntegralGain * integral));
    simulator.Set(outside, before < 3 ? 0 : Colder);
    simulator.Step();
    integral += error * (simulator.Time - before);
    if (simulator.Steps % 200 == 0)
    {
        Console.WriteLine(
            $"time {simulator.Time:F1}: heater {simulator.Read(heater):F4}, centre {simulator.Read(centre):F4}");
    }
}

// A steady solve that knows only the heater's last value must find the set point too.
using Simulator steady = new(
    room.With("boundary.left.heat_flux", simulator.Read(heater)).With("boundary.right.temperature", Colder));
steady.Solve();
double settled = steady.Read(steady.GetOutput("probes.centre.temperature"));
Console.WriteLine($"steady with that heater: centre {settled:F4}");
return Math.Abs(simulator.Read(centre) - SetPoint) < 1e-3 && Math.Abs(settled - SetPoint) < 1e-3 ? 0 : 1;
