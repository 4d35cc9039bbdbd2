using System.CommandLine;

namespace Plume.Cli;

internal sealed class NewCommand : PlumeCommand
{
    private readonly Argument<string?> name = new("NAME")
    {
        Description = "The example; leave it out for the list",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public NewCommand(Shell shell) : base("new", "Write a built-in example into the current folder", shell) =>
        Add(name);

    protected override ExitCode Execute()
    {
        if (Parsed.GetValue(name) is string wanted)
            Write(Find(wanted));
        else
            List();
        return ExitCode.Done;
    }

    private static Example Find(string wanted) =>
        Example.All.FirstOrDefault(example => example.Name == wanted || example.CaseFile == wanted)
            ?? throw new BadInputException(
                "plume new", $"unknown example '{wanted}'", Spelling.Suggest(wanted, Example.All.Select(e => e.Name)));

    private void List()
    {
        Page page = new(Shell);
        page.Table(
            ["example", "title"], Example.All.Select(example => new[] { example.Name, example.Title }), textColumns: 2);
        page.Paragraph("'plume new NAME' writes one into the current folder.");
    }

    private void Write(Example example)
    {
        try
        {
            string[] missing = [.. example.Files.Where(file => file == example.CaseFile || !IsAlreadyThere(file))];
            if (missing.FirstOrDefault(file => Path.Exists(Shell.Locate(file))) is string taken)
                throw new BadInputException(taken, "this file exists already", "Move it away, or use another folder.");
            foreach (string file in missing)
            {
                using FileStream stream = new(Shell.Locate(file), FileMode.CreateNew, FileAccess.Write);
                stream.Write(Example.Read(file));
            }
            Shell.Output.WriteLine($"Wrote {string.Join(", ", missing)}. To solve it: plume run {example.CaseFile}");
        }
        catch (Exception error) when (OutputFolder.IsWriteFailure(error))
        {
            throw new IOException($"cannot write the example: {error.Message}", error);
        }
    }

    /// <summary>Examples may share a mesh.</summary>
    private bool IsAlreadyThere(string file) =>
        File.Exists(Shell.Locate(file))
            && File.ReadAllBytes(Shell.Locate(file)).AsSpan().SequenceEqual(Example.Read(file));
}
