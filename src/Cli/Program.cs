using Plume.Cli;

using Interruption interruption = new();
return (int)Application.Run(args, Shell.OfThisProcess(interruption.Token));
