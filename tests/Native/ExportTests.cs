using Plume.Native;
using static Plume.Tests.Native.Library;

namespace Plume.Tests.Native;

/// <summary>
/// What only managed code can see, or do for every function. host.c tests the rest on the native library.
/// </summary>
public sealed unsafe class ExportTests : IDisposable
{
    private readonly nint simulator = Create("""
        physics = { rayleigh = 1e4, prandtl = 0.71 }
        mesh.cells = [6, 6]
        boundary.left.temperature = 1
        boundary.right.temperature = 0
        time = { step = 1e-3, end = 0.002 }
        """u8);

    public static TheoryData<string> OfASimulator =>
        [.. Functions.Where(function => function.Value.GetParameters() is [{ Name: "simulator" }, ..])
            .Select(function => function.Key)];

    public void Dispose() => Call("plume_destroy", [simulator]);

    [Theory]
    [MemberData(nameof(OfASimulator))]
    public void WhatIsNoLivingSimulatorIsRefused(string function)
    {
        nint input = Find("plume_get_input", simulator, "physics.rayleigh"u8);
        Assert.All([1, -1, input], wrong => Assert.Equal(Error.Handle, Call(function, [wrong])));
        Assert.Equal(function == "plume_destroy" ? Error.Ok : Error.Handle, Call(function, [0]));
        Call("plume_destroy", [simulator]);
        Assert.Equal(Error.Handle, Call(function, [simulator]));
    }

    [Fact]
    public void EachPointerThatIsNeededMayNotBeNull()
    {
        // Zeros serve as an empty text, and as room for a result.
        long* room = stackalloc long[] { 0 };
        string[] optional = ["settings", "options", "result", "status"];
        int refused = 0;
        foreach ((string function, var parameters) in Functions.Select(
            function => (function.Key, function.Value.GetParameters())))
        {
            var needed = parameters.Where(p => (p.ParameterType.IsGenericType || p.ParameterType == typeof(Text))
                && !optional.Contains(p.Name) && (function, p.Name) != ("plume_create", "folder")).ToArray();
            foreach (var missing in needed)
            {
                nint[] words = [.. parameters.Select(p =>
                    p == missing ? 0 : needed.Contains(p) ? (nint)room : p.Name == "simulator" ? simulator : 0)];
                Assert.Equal(
                    (function, missing.Name, Error.Argument, 0),
                    (function, missing.Name, Call(function, words), *room));
                refused++;
            }
        }
        Assert.InRange(refused, 28, int.MaxValue);
    }

    [Fact]
    public void SteppingSettingAndReadingAllocateNothing()
    {
        nint wall = Find("plume_get_input", simulator, "boundary.left.temperature"u8);
        nint flow = Find("plume_get_output", simulator, "boundaries.left.heat_flow"u8);
        NativeStepResult result = new() { Size = (nuint)sizeof(NativeStepResult) };
        long before = 0;
        Error errors = Error.Ok;
        nint first, second;
        for (int round = 1; round <= 40; round++)
        {
            before = round == 10 ? GC.GetAllocatedBytesForCurrentThread() : before;
            errors |= Call("plume_set", [simulator, wall], 1 + 0.01 * round)
                | Call("plume_step", [simulator, (nint)(&result)])
                | Call("plume_step_to", [simulator, 0], 2e-3 * round)
                | Call("plume_read_input", [simulator, wall, (nint)(&first)])
                | Call("plume_read_output", [simulator, flow, (nint)(&first)])
                | Call("plume_read_field", [simulator, round % 5, (nint)(&first), (nint)(&second)])
                | Call("plume_get_points", [simulator, (nint)(&first), (nint)(&second)])
                | Call("plume_get_time", [simulator, (nint)(&first)])
                | Call("plume_get_steps", [simulator, (nint)(&second)]);
        }
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.Equal((0, Error.Ok, 80, 1), (allocated, errors, *(long*)&second, result.Converged));
    }
}
