using System.Reflection;
using System.Runtime.InteropServices;
using Plume.Native;

namespace Plume.Tests.Native;

/// <summary>Calls the exports by their C names, through their unmanaged entries.</summary>
internal static unsafe class Library
{
    public static Dictionary<string, MethodInfo> Functions { get; } =
        typeof(Exports).GetMethods(BindingFlags.Public | BindingFlags.Static)
            .ToDictionary(method => method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()!.EntryPoint!);

    private static Dictionary<string, nint> Entries { get; } =
        Functions.ToDictionary(function => function.Key, function => function.Value.MethodHandle.GetFunctionPointer());

    /// <summary>
    /// Integers and pointers go in order, and the number where the function has a double. C ignores further arguments.
    /// </summary>
    public static Error Call(string name, ReadOnlySpan<nint> words, double number = 0)
    {
        Span<nint> all = stackalloc nint[5];
        words.CopyTo(all);
        return name switch
        {
            "plume_set" => ((delegate* unmanaged<nint, nint, double, Error>)Entries[name])(all[0], all[1], number),
            "plume_step_to" => ((delegate* unmanaged<nint, double, nint, Error>)Entries[name])(all[0], number, all[1]),
            _ => ((delegate* unmanaged<nint, nint, nint, nint, nint, Error>)Entries[name])(
                all[0], all[1], all[2], all[3], all[4]),
        };
    }

    public static nint Create(ReadOnlySpan<byte> text)
    {
        nint simulator;
        fixed (byte* start = text)
            Assert.Equal(Error.Ok, Call("plume_create", [(nint)start, 0, 0, 0, (nint)(&simulator)]));
        return simulator;
    }

    public static nint Find(string function, nint simulator, ReadOnlySpan<byte> name)
    {
        nint handle;
        fixed (byte* start = name)
            Assert.Equal(Error.Ok, Call(function, [simulator, (nint)start, (nint)(&handle)]));
        return handle;
    }
}
