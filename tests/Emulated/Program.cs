using System.Globalization;
using System.Reflection;
using Plume.Kernels;
using Xunit.Sdk;

// The arguments are the vector path that must be running, and then the tests, as Class or Class.Method.
if (args is not [string path, .. string[] names] || path != Simd.Name)
{
    Console.Error.WriteLine(
        $"The vector path is {Simd.Name}. Give it as the first argument, and then the names of tests.");
    return 2;
}
(int passed, int failed) = (0, 0);
foreach (string name in names)
{
    Type type = typeof(Program).Assembly.GetTypes().Single(type => type.Name == name.Split('.')[0]);
    foreach (MethodInfo test in name.Split('.') is [_, string chosen]
        ? [type.GetMethods().Single(method => method.Name == chosen)]
        : type.GetMethods().Where(method => method.IsDefined(typeof(FactAttribute))))
    {
        foreach (object[] row in test.GetCustomAttributes<DataAttribute>().SelectMany(data => data.GetData(test))
            .DefaultIfEmpty([]))
        {
            object? instance = Activator.CreateInstance(type);
            try
            {
                type.InvokeMember(
                    test.Name, BindingFlags.InvokeMethod, null, instance, row, CultureInfo.InvariantCulture);
                passed++;
            }
            catch (TargetInvocationException error)
            {
                Console.WriteLine($"{type.Name}.{test.Name}({string.Join(", ", row)}): {error.InnerException}");
                failed++;
            }
            (instance as IDisposable)?.Dispose();
        }
    }
    Console.WriteLine($"{path}, up to {name}: {passed} passed, {failed} failed");
}
return failed > 0 || passed == 0 ? 1 : 0;
